import { combineCookies } from '../origin/combine-cookies.js';
import { readOrigin } from '../origin/read-origin.js';
import type { AffinityCookie, Header, Origin } from '../origin/types.js';
import type { SiteSettings } from '../settings/settings-for.js';
import type { Exchange, Page } from './bind-pages.js';
import type { Redirected, Responded } from './facts.js';
import { webUrl } from './web-url.js';

export type SettingsOf = (url: URL) => SiteSettings;

export interface AnswerView extends Origin {
  url: string;
  time: number;
  status: number;
  ip?: string;
  fromCache: boolean;
  byWorker: boolean;
  headers: Header[];
  cookies: AffinityCookie[];
  /** The server's alias, or else its name. */
  shownName?: string;
}

/** Reads a stored response by today's rules. On an ignored site it is as if there were none. */
export function viewAnswer(
  { sent, answer }: Exchange<Responded | Redirected>,
  settingsOf: SettingsOf,
): AnswerView | undefined {
  const address = webUrl(answer.url);
  const site = address && settingsOf(address);
  if (!site || site.ignored) return undefined;

  const { url, time, status, ip, fromCache, headers, byWorker = false } = answer;
  const cookies = combineCookies(sent?.cookies ?? [], answer.cookies);
  const origin = readOrigin({ headers, cookies, fromCache }, site.rules);
  const shownName = origin.server && (site.servers.get(origin.server.name)?.alias ?? origin.server.name);
  return { ...origin, url, time, status, ip, fromCache, byWorker, headers, cookies, shownName };
}

/** The response that a document was made from, if it was made from one. */
export function viewFinalAnswer(page: Page | undefined, settingsOf: SettingsOf): AnswerView | undefined {
  const { sent, answer } = page?.final ?? {};
  return answer?.kind === 'responded' ? viewAnswer({ sent, answer }, settingsOf) : undefined;
}

/** Whether the named server saw this very request. */
export function isLive(answer: AnswerView): boolean {
  return !answer.fromCache && !answer.replayed;
}
