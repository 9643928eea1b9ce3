import type { Move } from '../affinity/find-move.js';
import { documentUrl, isMasked, maskAddress, webUrl } from '../http/addresses.js';
import type { Header } from '../http/headers.js';
import type { Page } from './history/bind-pages.js';
import type { TabHistory } from './history/facts.js';
import { moveOn, shownPage } from './history/shown-page.js';
import type { SettingsOf } from './site-memory.js';
import { type ResponseView, viewFinalResponse, viewResponse } from './view-response.js';

/** What the browser says that a tab shows right now. */
export interface Screen {
  documentId?: string;
  url: string;
  /** The user lets the extension see this site. */
  hasAccess: boolean;
  /** When the extension started with the browser, or was last allowed to see more than before. */
  watchingSince: number;
}

export type NoName =
  | 'noHeader'
  | 'onlyHops'
  | 'notSeen'
  | 'serviceWorker'
  | 'unclear'
  | 'failed'
  | 'redirectLoop'
  | 'browserPage'
  | 'noAccess'
  | 'ignored';

export interface PageView {
  documentId?: string;
  /** Absent on the browser's own pages. */
  address?: URL;
  method?: string;
  response?: ResponseView;
  /** Oldest first. A loop has each of its steps once. */
  redirects: ResponseView[];
  /** When this page took the place of another in the same document, as Turbo's and htmx's do. */
  since?: number;
  /** The proxy that the page's request went through. */
  proxy?: string;
  move?: Move & { time: number };
  /** Masked. Absent where the page's request was not seen. */
  requestHeaders?: Header[];
  error?: string;
  /** Present exactly where no server is named. */
  noName?: NoName;
}

/** Browsers hide their makers' sites from every extension. */
const guardedSite = /^https:\/\/(chromewebstore\.google\.com|chrome\.google\.com\/webstore|addons\.mozilla\.org)\b/;

/** A call's own headers are heard only on some hosts, but these are the same for all that a document asks. */
const agentHeader = /^(?:user-agent|sec-ch-ua.*)$/i;

export function viewPage(history: TabHistory, screen: Screen, settingsOf: SettingsOf): PageView {
  const { documentId } = screen;
  const page = shownPage(history, documentId, documentUrl(screen.url));
  const address = webUrl(screen.url.replace(/^view-source:/, '')) ?? (page?.final && webUrl(page.commit.url));
  if (!address) return { documentId, redirects: [], noName: 'browserPage' };
  if (settingsOf(address).ignored) return { documentId, address, redirects: [], noName: 'ignored' };

  const { sent, response: outcome } = page?.final ?? {};
  const response = viewFinalResponse(page, settingsOf);
  const error = outcome?.kind === 'failed' ? outcome.error : page?.commit.error;
  const redirects = (page?.redirects ?? []).flatMap((redirect) => viewResponse(redirect, settingsOf) ?? []);
  const isLoop = /TOO_MANY_REDIRECTS|REDIRECT_LOOP/.test(error ?? '');
  const view = {
    documentId,
    address,
    method: outcome?.method,
    response,
    redirects: isLoop ? distinctSteps(redirects) : redirects,
    since: page?.since,
    proxy: outcome?.kind === 'responded' ? outcome.proxy : undefined,
    move: page && moveOn(history, page),
    requestHeaders: sent?.headers ?? page?.firstRequest?.headers.filter(({ name }) => agentHeader.test(name)),
    error,
  };

  if (response?.server) return view;
  if (response) return { ...view, noName: response.hops.length > 0 ? 'onlyHops' : 'noHeader' };
  if (isLoop) return { ...view, noName: 'redirectLoop' };
  return { ...view, noName: error === undefined ? whyNoResponse(page, screen) : 'failed' };
}

function distinctSteps(redirects: ResponseView[]): ResponseView[] {
  // A loop often grows its query with each turn, as in `/login?next=…`.
  const keys = redirects.map(({ url, status, shownName = '' }) => `${url.replace(/\?.*/s, '')} ${status} ${shownName}`);
  return redirects.filter((_, index) => keys.indexOf(keys[index] ?? '') === index);
}

function whyNoResponse(page: Page | undefined, screen: Screen): NoName {
  if (guardedSite.test(documentUrl(screen.url))) return 'browserPage';
  if (!screen.hasAccess) return 'noAccess';
  if (page?.unclear) return 'unclear';
  return page?.startedAlone && page.startedAlone.time > screen.watchingSince ? 'serviceWorker' : 'notSeen';
}

export interface Repeatable {
  url: string;
  /** The same with its secrets masked, as a survey of it is stored. */
  shown: string;
  /** The page came by POST, or nobody saw how or from what whole address, so the site's root stands in for it. */
  isRoot: boolean;
}

/** The address that is safe to request again for a page. */
export function repeatableAddress({ address, method, noName }: PageView): Repeatable | undefined {
  if (!address || noName === 'ignored' || noName === 'noAccess' || noName === 'browserPage') return undefined;
  const isRoot = method !== 'GET' || isMasked(address);
  const url = address.origin + (isRoot ? '/' : address.pathname + address.search);
  return { url, shown: maskAddress(new URL(url)), isRoot };
}
