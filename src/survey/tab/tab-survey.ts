import { webUrl } from '../../http/addresses.js';
import type { NameRule } from '../../origin/types.js';
import type { RequestLog } from '../../page/requests/request-log.js';
import { type PageView, repeatableAddress } from '../../page/view-page.js';
import type { ReportWithPins, SurveyReport } from '../types.js';
import { wasTurnedAway } from '../verdict.js';

/** What a click asks for. */
export interface SurveyOrder {
  /** Without it, the survey goes on until a further server is unlikely. */
  count?: number;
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
  /**
   * It sent `Clear-Site-Data`, which Chromium obeys if the request may carry the browser's credentials.
   * Shown by survey-signed-in.test.ts: "a site that signs strangers out".
   */
  clearsSiteData?: boolean;
  /** It failed so often that Chromium refused to send it more requests. */
  heldBack?: boolean;
}

/** A tab's last survey. */
export interface TabSurvey extends ReportWithPins, SiteTraits {
  /** The origin and the document of the page from which it was started. */
  pageOrigin: string;
  documentId?: string;
  /** It is of a page, and not of one of a page's requests. */
  isOfPage: boolean;
  signedIn: boolean;
  /** The count that the user chose, if any. */
  count?: number;
  /** When its latest news came, by `Date.now`. */
  takenAt?: number;
  /** The tab has cookies for the address, other than those that pin a server. Its page may then be another one. */
  hasCookies?: boolean;
  /** Why the extension broke it off, ready to show. */
  problem?: string;
}

/** Whether it is of this page's address, or of a request that this very document made. */
export function isOfThisPage({ url, isOfPage, documentId }: TabSurvey, page: PageView): boolean {
  return isOfPage ? url === repeatableAddress(page)?.shown : documentId === page.documentId;
}

/** Whether this survey is a reason to repeat its request as the user. */
export function invitesSignIn(survey: TabSurvey): boolean {
  const { state, url, limits, signedIn, problem } = survey;
  if (state === 'running' || problem !== undefined) return false;
  // A server that demands a client certificate ends the handshake, and sends no response.
  if (signedIn || (state === 'unreachable' && url.startsWith('https:'))) return true;
  if (survey.hasCookies && state !== 'unreachable') return true;
  return wasTurnedAway(survey) && !limits.some(({ cause }) => cause === 'challenge');
}

/** Without names, the rows are addresses or cookie values, which the rest of the extension does not know as servers. */
export function namesServers({ groupedBy = 'name' }: SurveyReport): boolean {
  return groupedBy === 'name';
}

/** A survey goes only to the page's own origin, or to a host of its site that the page itself has called. */
export function maySurvey(url: string, page: URL, requests: RequestLog | undefined): boolean {
  const target = webUrl(url);
  if (!target || target.username !== '' || target.password !== '') return false;
  const called = (requests?.groups ?? []).flatMap(({ own, origin }) => (own ? origin : []));
  return [page.origin, ...called].includes(target.origin);
}

export type Shell = 'posix' | 'windows';

/** The command line that makes the same survey, with a connection for each request. It has no credentials. */
export function surveyCommand(
  survey: Partial<TabSurvey> & { url: string },
  rules: readonly NameRule[],
  shell: Shell,
): string {
  const { url, count, untrusted, affinity, filesChecked } = survey;
  // No quoting for the rarer characters of a header's name works in every shell.
  const headers = rules.filter(({ from, name }) => from === 'header' && /^\w[\w.-]*$/.test(name));
  return [
    'response-origin survey',
    quoteUrl(url, shell),
    ...(count === undefined ? [] : [`--count ${count}`]),
    ...(filesChecked ? ['--assets'] : []),
    ...new Set(headers.map(({ name }) => `--header ${name}`)),
    ...(untrusted ? ['--insecure'] : []),
    ...(affinity ? ['--sticky'] : []),
  ].join(' ');
}

/** The site chooses the address, so no part of it may act in a shell. */
function quoteUrl(url: string, shell: Shell): string {
  if (shell === 'posix') return `'${url.replaceAll("'", String.raw`'\''`)}'`;
  // cmd.exe and PowerShell share only double quotes and no escape, so what either would expand is percent-encoded.
  const encode = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return `"${url.replace(/["$`\\!]|%(?![\da-f]{2})/gi, encode)}"`;
}
