import type { AffinityCookie } from '../../../src/origin/types.js';
import { cookiesOf, wasSet, withPin, type PinCookie } from '../../../src/sites/pins.js';
import { whyNotSent } from '../../../src/switching/application.js';
import { placeSentCookies } from '../../../src/switching/place-cookies.js';
import { shownAt } from '../../../src/tabs/history.js';
import { shownPage } from '../../../src/tabs/shown-page.js';
import { isLive, viewFinalResponse } from '../../../src/tabs/view-response.js';
import { historyOf, scopeOf, settingsIn, settingsOf, siteOf } from '../state/read.js';
import { changeSite } from '../state/sites.js';
import { cookiesFor } from './cookie-jar.js';

/** Notes the cookies that lead to the server of a tab's page. */
export async function learnPagePins(tabId: number): Promise<void> {
  const history = historyOf(tabId);
  const page = shownPage(history, shownAt(history)?.documentId);
  const response = viewFinalResponse(page, settingsIn(scopeOf(tabId)));
  if (!response?.server || !isLive(response)) return;
  await learn(tabId, new URL(response.url), response.server.name, response.cookies);
}

/** The same for a live response to one of the page's requests. */
export async function learnRequestPins(
  tabId: number,
  url: string,
  server: string,
  cookies: readonly AffinityCookie[],
): Promise<void> {
  const scope = scopeOf(tabId);
  if (!scope) return;
  const address = new URL(url.replace(/^ws/, 'http'));
  const known = cookiesOf(siteOf(scope, address.host).pins, server);
  // Some balancers issue a new value with every response, and one is enough.
  const isKnown = ({ name, attributes: given }: AffinityCookie): boolean =>
    known.some(
      ({ name: knownName, attributes }) =>
        knownName === name && attributes && (given ? attributes.path === given.path : !whyNotSent(attributes, address)),
    );
  const set = cookies.filter(wasSet);
  if (set.length > 0 ? !set.every(isKnown) : !cookies.some(isKnown)) await learn(tabId, address, server, cookies);
}

async function learn(tabId: number, address: URL, server: string, seen: readonly AffinityCookie[]): Promise<void> {
  const scope = scopeOf(tabId);
  const cookies = seen.filter(({ value }) => value !== undefined);
  if (!scope || cookies.length === 0) return;

  const leading: PinCookie[] = cookies.filter(wasSet);
  // A balancer that sets its cookie has not used the others, unless they name the server and so belong to a tier behind it.
  const sent = cookies.filter((cookie) => !wasSet(cookie) && (leading.length === 0 || cookie.server === server));
  // A server with a route is reached whichever server the request's cookie belongs to.
  if (sent.length > 0 && !settingsOf(address).routes.has(server)) {
    const held = await cookiesFor(tabId, address.href).catch(() => []);
    leading.push(...placeSentCookies(sent, held, siteOf(scope, address.host).pins, server, Date.now() / 1000));
  }
  // The last private window may have closed meanwhile, and its sites are forgotten with it.
  if (scopeOf(tabId)) changeSite(scope, address.host, ({ pins }) => ({ pins: withPin(pins, server, leading) }));
}
