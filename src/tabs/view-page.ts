import type { Header } from '../origin/types.js';
import { documentUrl, webUrl } from '../sites/addresses.js';
import { bindPages, type Page } from './bind-pages.js';
import type { TabHistory } from './facts.js';
import { viewFinalResponse, viewResponse, type ResponseView, type SettingsOf } from './view-response.js';

/** What the browser says that a tab shows right now. */
export interface Screen {
  documentId?: string;
  url: string;
  /** The user lets the extension see this site. */
  hasAccess: boolean;
  /** When the extension was last allowed to see more than before. */
  watchingSince: number;
}

export type NoName =
  'noHeader' | 'onlyHops' | 'notSeen' | 'serviceWorker' | 'unclear' | 'failed' | 'browserPage' | 'noAccess' | 'ignored';

export interface PageView {
  documentId?: string;
  /** Absent on the browser's own pages. */
  address?: URL;
  method?: string;
  response?: ResponseView;
  redirects: ResponseView[];
  /** Masked. Absent where the page's request was not seen. */
  requestHeaders?: Header[];
  error?: string;
  /** Present exactly where no server is named. */
  noName?: NoName;
}

/** Browsers hide their makers' sites from every extension. */
const guardedSite = /^https:\/\/(chromewebstore\.google\.com|chrome\.google\.com\/webstore|addons\.mozilla\.org)\b/;

export function viewPage(history: TabHistory, screen: Screen, settingsOf: SettingsOf): PageView {
  const { documentId } = screen;
  const page = documentId === undefined ? undefined : bindPages(history).get(documentId);
  const address = webUrl(screen.url.replace(/^view-source:/, '')) ?? (page?.final && webUrl(page.commit.url));
  if (!address) return { documentId, redirects: [], noName: 'browserPage' };
  if (settingsOf(address).ignored) return { documentId, address, redirects: [], noName: 'ignored' };

  const { sent, response: outcome } = page?.final ?? {};
  const response = viewFinalResponse(page, settingsOf);
  const error = outcome?.kind === 'failed' ? outcome.error : page?.commit.error;
  const redirects = (page?.redirects ?? []).flatMap((redirect) => viewResponse(redirect, settingsOf) ?? []);
  const view = {
    documentId,
    address,
    method: outcome?.method,
    response,
    redirects,
    requestHeaders: sent?.headers,
    error,
  };

  if (response?.server) return view;
  if (response) return { ...view, noName: response.hops.length > 0 ? 'onlyHops' : 'noHeader' };
  return { ...view, noName: error === undefined ? whyNoResponse(page, screen) : 'failed' };
}

function whyNoResponse(page: Page | undefined, screen: Screen): NoName {
  if (guardedSite.test(documentUrl(screen.url))) return 'browserPage';
  if (!screen.hasAccess) return 'noAccess';
  if (page?.unclear) return 'unclear';
  return page?.startedAlone && page.startedAlone.time > screen.watchingSince ? 'serviceWorker' : 'notSeen';
}

export interface Repeatable {
  url: string;
  /** The page came by POST, or nobody saw how, so the site's root stands in for it. */
  isRoot: boolean;
}

/** The address that is safe to request again for a page. */
export function repeatableAddress({ address, method, noName }: PageView): Repeatable | undefined {
  if (!address || noName === 'ignored' || noName === 'noAccess' || noName === 'browserPage') return undefined;
  const isRoot = method !== 'GET';
  return { url: address.origin + (isRoot ? '/' : address.pathname + address.search), isRoot };
}
