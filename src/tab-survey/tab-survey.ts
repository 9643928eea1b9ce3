import type { SurveyReport } from '../survey/types.js';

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
  /** It sent `Clear-Site-Data`, which a request with the browser's credentials would obey. */
  clearsSiteData?: boolean;
}

/** A tab's last survey. */
export interface TabSurvey extends SurveyReport, SiteTraits {
  /** The origin of the page from which it was started. */
  pageOrigin: string;
  signedIn?: boolean;
  sticky?: boolean;
  /** Why the extension broke it off, ready to show. */
  problem?: string;
}
