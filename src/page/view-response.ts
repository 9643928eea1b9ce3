import { withSetters } from '../affinity/ledger.js';
import { webUrl } from '../http/addresses.js';
import type { Header } from '../http/headers.js';
import { combineCookies } from '../origin/read-cookies.js';
import { traceOrigin } from '../origin/name-server.js';
import type { AffinityCookie, Origin } from '../origin/types.js';
import { aliasOf } from '../settings/settings-for.js';
import type { Page } from './history/bind-pages.js';
import type { RecordedExchange } from './history/fact-queries.js';
import type { Redirected, Responded } from './history/facts.js';
import type { SettingsOf } from './site-memory.js';

export interface ResponseView extends Origin {
  url: string;
  method: string;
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

/** Reads a stored response by the current rules. On an ignored site it is as if there were none. */
export function viewResponse(
  { sent, response }: RecordedExchange<Responded | Redirected>,
  settingsOf: SettingsOf,
): ResponseView | undefined {
  const address = webUrl(response.url);
  const site = address && settingsOf(address);
  if (!site || site.ignored) return undefined;

  const { url, method, time, status, ip, fromCache, headers, byWorker = false } = response;
  const cookies = combineCookies(withSetters(site.seenNames?.ledger, address, sent?.cookies ?? []), response.cookies);
  const origin = traceOrigin({ headers, cookies, fromCache, address, status, seenNames: site.seenNames }, site.rules);
  const shownName = origin.server && aliasOf(origin.server.name, site);
  return { ...origin, url, method, time, status, ip, fromCache, byWorker, headers, cookies, shownName };
}

/** The response that a document was made from, if it was made from one. */
export function viewFinalResponse(page: Page | undefined, settingsOf: SettingsOf): ResponseView | undefined {
  const { sent, response } = page?.final ?? {};
  return response?.kind === 'responded' ? viewResponse({ sent, response }, settingsOf) : undefined;
}

/** Whether the named server saw this very request. */
export function isLive(response: ResponseView): boolean {
  return !response.fromCache && !response.replayed;
}
