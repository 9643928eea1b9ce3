import { concerns, routedTabOf, sendsHeader, type Switch } from '../affinity/switches.js';
import { bareAddress, webUrl } from '../http/addresses.js';
import { isWithin } from '../http/cookies.js';
import { isSignInPage } from '../http/sign-in.js';
import type { Server } from '../origin/types.js';
import type { RequestLog } from './requests/request-log.js';
import { type PageView, repeatableAddress } from './view-page.js';
import { isLive } from './view-response.js';

/** What a tab shows: its page, and that page's requests. */
export interface Shown {
  page: PageView;
  requests?: RequestLog;
}

/** The last that the tab heard from an application. */
export interface LastResponse {
  isPage: boolean;
  server?: string;
  unconfirmed?: Server['unconfirmed'];
  /** Absent where a cache answered, or no server is named. */
  time?: number;
}

/** Who answered at this address, or else anywhere under `path` on its host. */
export function whoAnswered(address: URL, { page, requests }: Shown, path = '/'): LastResponse {
  const calls = (requests?.groups ?? [])
    .filter(({ host, server }) => host === address.host && server !== undefined)
    .flatMap(({ server, successes, failures }) => [...successes, ...failures].map((call) => ({ ...call, server })))
    .filter(({ cached }) => !cached)
    .sort((a, b) => b.time - a.time);
  const exact = calls.find((call) => call.path === address.pathname);
  const pagePath = page.address?.host === address.host ? page.address.pathname : undefined;

  if (pagePath === address.pathname || (pagePath !== undefined && !exact && isWithin(pagePath, path))) {
    const { response } = page;
    const time = response?.server && isLive(response) ? response.time : undefined;
    return { isPage: true, server: response?.server?.name, unconfirmed: response?.server?.unconfirmed, time };
  }
  const call = exact ?? calls.find((other) => isWithin(other.path, path));
  return { isPage: false, server: call?.server, unconfirmed: call?.doubt?.unconfirmed, time: call?.time };
}

export type SwitchOutcome = 'waiting' | 'held' | 'missed' | 'unproven';

/** Whether what the tab shows says that a switch worked. */
export function switchOutcome(serverSwitch: Switch, shown: Shown): LastResponse & { outcome: SwitchOutcome } {
  const answer = whoAnswered(new URL(serverSwitch.address), shown, new URL(serverSwitch.application).pathname);
  if (shown.page.documentId === serverSwitch.fromDocument) return { ...answer, outcome: 'waiting' };
  const isFresh = answer.time !== undefined && answer.time >= serverSwitch.time;
  if (!isFresh || answer.unconfirmed === 'tried') return { ...answer, outcome: 'unproven' };
  if (answer.server === serverSwitch.server) return { ...answer, outcome: 'held' };
  return { ...answer, outcome: serverSwitch.hasFormerName ? 'unproven' : 'missed' };
}

/** The switches of its jar that a tab has to show. Its own header shows on every page, and hides the jar's switch. */
export function switchesShown(switches: readonly Switch[], tabId: number, page: PageView): Switch[] {
  const isOwnHeader = (serverSwitch: Switch): boolean => routedTabOf(serverSwitch) === tabId;
  const isHidden = (serverSwitch: Switch): boolean =>
    !sendsHeader(serverSwitch) &&
    switches.some((other) => isOwnHeader(other) && other.application === serverSwitch.application);
  const isHere = (serverSwitch: Switch): boolean =>
    concerns(serverSwitch, page.address) || pageBeforeSignIn(serverSwitch, tabId, page) !== undefined;
  return switches.filter(
    (serverSwitch) => isOwnHeader(serverSwitch) || (isHere(serverSwitch) && !isHidden(serverSwitch)),
  );
}

/** The address by which Undo can return to a page, without any secret. */
export function pageToKeep(page: PageView): string | undefined {
  const { url, shown } = repeatableAddress(page) ?? {};
  return url === shown || url === undefined ? url : bareAddress(new URL(url));
}

/** The page that a tab was switched on, if the new server did not know the session and sent the tab elsewhere. */
export function pageBeforeSignIn(serverSwitch: Switch, tabId: number, page: PageView): string | undefined {
  const { address, redirects, documentId } = page;
  const before = serverSwitch.pages[tabId];
  if (before === undefined || !address || documentId === serverSwitch.fromDocument) return undefined;
  const wanted = new URL(before);
  if (bareAddress(address) === bareAddress(wanted)) return undefined;
  const first = webUrl(redirects[0]?.url ?? '');
  if (first && redirects[0]?.method === 'GET' && bareAddress(first) === bareAddress(wanted)) return before;
  // A script may have gone there, or the form may have been sent once already. Single sign-on names the site to return to.
  const isForSite = [address.host, first?.host].includes(wanted.host) || address.search.includes(wanted.hostname);
  const otherHost = address.host === wanted.host ? '' : address.hostname;
  return isForSite && isSignInPage(otherHost, address.pathname, address.href) ? before : undefined;
}
