import { wasTurnedAway } from '../survey/find-verdict.js';
import type { SurveyReport } from '../survey/types.js';
import { repeatableAddress, type PageView } from '../tabs/view-page.js';

/** What a click asks for. */
export interface SurveyOrder {
  count: number;
  /** One of the site's addresses, in place of the page's. */
  url?: string;
  signedIn?: boolean;
  sticky?: boolean;
}

/** What the responses showed about how the site can be surveyed from a browser. */
export interface SiteTraits {
  /** It speaks HTTP/2 or HTTP/3, so the browser sent every request over one connection. */
  multiplexed?: boolean;
  /** Its certificate is one that the browser accepts only because the user said so. */
  untrusted?: boolean;
  /** It sent `Clear-Site-Data`, which Chromium obeys if the request may carry the browser's credentials. */
  clearsSiteData?: boolean;
}

/** A tab's last survey. */
export interface TabSurvey extends SurveyReport, SiteTraits {
  /** The origin and the document of the page from which it was started. */
  pageOrigin: string;
  documentId?: string;
  /** It is of a page, and not of one of a page's requests. */
  isOfPage: boolean;
  signedIn: boolean;
  /** Why the extension broke it off, ready to show. */
  problem?: string;
}

/** Whether it is of this page's address, or of a request that this very document made. */
export function isOfThisPage({ url, isOfPage, documentId }: TabSurvey, page: PageView): boolean {
  return isOfPage ? url === repeatableAddress(page)?.url : documentId === page.documentId;
}

/** Whether this survey is a reason to repeat its request as the user. */
export function invitesSignIn(survey: TabSurvey): boolean {
  const { state, url, limits, signedIn, problem } = survey;
  if (state === 'running' || problem !== undefined) return false;
  // A server that demands a client certificate ends the handshake, and sends no response.
  if (signedIn || (state === 'unreachable' && url.startsWith('https:'))) return true;
  return wasTurnedAway(survey) && !limits.some(({ cause }) => cause === 'challenge');
}

/** Without names, the rows are addresses or cookie values, which the rest of the extension does not know as servers. */
export function namesServers({ groupedBy = 'name' }: SurveyReport): boolean {
  return groupedBy === 'name';
}
