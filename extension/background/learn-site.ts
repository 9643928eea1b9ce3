import type { AffinityCookie, Server } from '../../src/origin/types.js';
import { enrol } from '../../src/sites/enrol.js';
import { withPin } from '../../src/sites/with-pin.js';
import { exchangeOf } from '../../src/tabs/bind-pages.js';
import type { Responded, TabHistory } from '../../src/tabs/facts.js';
import { isLive, viewAnswer, type AnswerView } from '../../src/tabs/view-answer.js';
import type { Scope } from '../storage/session-keys.js';
import { settingsOf } from './site-settings.js';
import { changeSite } from './site-store.js';
import { scopeOf } from './tab-store.js';

/** Starts watching a host's requests as soon as a page's response shows the need, before the page makes any. */
export async function watchIfNeeded(tabId: number, history: TabHistory, response: Responded): Promise<void> {
  const exchange = exchangeOf(history, response);
  const hasCookies = response.cookies.length > 0 || (exchange.sent?.cookies.length ?? 0) > 0;
  const isNeeded = response.byWorker ?? (hasCookies && viewAnswer(exchange, settingsOf)?.server?.from === 'cookie');
  const scope = isNeeded && (await scopeOf(tabId));
  if (scope) changeSite(scope, new URL(response.url).host, () => ({ watched: true }));
}

/** Notes a page's server: its label and colour, and the cookies that lead to it. */
export function learnFromPage(scope: Scope, answer: AnswerView): void {
  const address = new URL(answer.url);
  const { server, cookies } = answer;
  if (!server) return;
  changeSite(scope, address.host, ({ roster, pins, watched }) => ({
    roster: enrol(roster, server.name, settingsOf(address), true),
    pins: isLive(answer) ? withPin(pins, server.name, cookies) : pins,
    watched: watched || server.from === 'cookie',
  }));
}

/** The same for a live answer to one of the page's requests, which changes no label. */
export function learnFromRequest(scope: Scope, address: URL, server: Server, cookies: AffinityCookie[]): void {
  changeSite(scope, address.host, ({ pins, watched }) => ({
    // Some balancers issue a new value with every response, and one is enough.
    pins: pins.some((pin) => pin.server === server.name) ? pins : withPin(pins, server.name, cookies),
    watched: watched || server.from === 'cookie',
  }));
}

export function giveColour(scope: Scope, page: URL, server: string): void {
  changeSite(scope, page.host, ({ roster }) => ({ roster: enrol(roster, server, settingsOf(page), false) }));
}
