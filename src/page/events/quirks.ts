import { withoutLogin } from '../../http/addresses.js';
import { decodeHeaderValue, type Header, headerValue, type RawHeader } from '../../http/headers.js';
import { allowsOrigin, isSuccess } from '../../http/responses.js';

// Each way in which a browser's events differ names the test in tests/e2e that shows it. docs/development.md says how
// to learn from that test whether a workaround is still needed.

export type BrowserName = 'chrome' | 'firefox';

/** The fields of `webRequest`'s events that are read, as either browser gives them. */
export interface RequestDetails {
  requestId: string;
  tabId: number;
  frameId: number;
  parentFrameId: number;
  type: string;
  url: string;
  method: string;
  timeStamp: number;
  documentId?: string;
  parentDocumentId?: string;
  documentLifecycle?: string;
  initiator?: string;
  originUrl?: string;
  requestHeaders?: RawHeader[];
  responseHeaders?: RawHeader[];
  statusCode?: number;
  statusLine?: string;
  cookieStoreId?: string;
  proxyInfo?: { type: string; host: string; port: number } | null;
  ip?: string | null;
  fromCache?: boolean;
  redirectUrl?: string;
  error?: string;
  /** Not the browser's. It is added where the call's start was heard. */
  wait?: WaitedTime;
}

/** The milliseconds from a call's start to its response or error, unless the machine slept meanwhile. */
export type WaitedTime = number | 'slept';

export interface NavigationDetails {
  tabId: number;
  frameId: number;
  url: string;
  timeStamp: number;
  documentId?: string;
  frameType?: string;
  transitionQualifiers?: string[];
  error?: string;
}

/**
 * Firefox announces a navigation a second time after its response, and reports an error for the old document, whenever
 * a page changes process. Its commits and its requests say all that is needed, error pages included.
 * Shown by page-loads.test.ts: "forms, refreshes, new windows and the source view".
 */
export function trustsNavigationEvents(browser: BrowserName): boolean {
  return browser !== 'firefox';
}

/**
 * The event after which a tab's toolbar may have been wiped. Firefox updates the tab's status as it wipes it. Chromium
 * cannot filter that event, and a page that changes its title would keep the background awake.
 * Shown by page-on-screen.test.ts: "the toolbar comes back when the browser wipes it".
 */
export function eventAfterWipe(browser: BrowserName): 'tabStatus' | 'navigationCompleted' {
  return browser === 'firefox' ? 'tabStatus' : 'navigationCompleted';
}

export function headersOf(browser: BrowserName, headers: RawHeader[] = []): Header[] {
  if (browser === 'firefox') return headers.map(({ name, value = '' }) => ({ name, value: decodeHeaderValue(value) }));
  if (headers.every((header): header is Header => header.value !== undefined)) return headers;
  // Chromium decodes UTF-8 itself, and gives anything else as bytes.
  // Shown by page-loads.test.ts: "the header counts in any letter case, repeated, and in any encoding".
  return headers.map(({ name, value, binaryValue = [] }) => ({
    name,
    value: value ?? Array.from(new Uint8Array(binaryValue), (byte) => String.fromCharCode(byte)).join(''),
  }));
}

/**
 * The proxy that a request went through, as `socks 10.0.0.1:1080`. Only Firefox tells.
 * Shown by survey-reach.test.ts: "a survey goes through its container's proxy".
 */
export function proxyOf({ proxyInfo }: RequestDetails): string | undefined {
  return proxyInfo && proxyInfo.type !== 'direct' ? `${proxyInfo.type} ${proxyInfo.host}:${proxyInfo.port}` : undefined;
}

/** Whether this is a stored copy that the browser may go on to refresh, under `stale-while-revalidate`. */
export function allowsRefresh({ fromCache, responseHeaders }: RequestDetails): boolean {
  return fromCache === true && /stale-while-revalidate/i.test(headerValue(responseHeaders, 'cache-control'));
}

/**
 * Only Firefox refreshes a tab's page that way. A copy that a server has just confirmed has that server's address.
 * Shown by page-on-screen.test.ts: "under stale-while-revalidate the copy on screen is named".
 */
export function mayBeRefreshed(browser: BrowserName, details: RequestDetails): boolean {
  return browser === 'firefox' && !details.ip && allowsRefresh(details);
}

export function initiatorOf({ initiator, originUrl }: RequestDetails): string {
  return initiator ?? originUrl ?? '';
}

/**
 * Chromium reports a prefetch as a page request by the current document, and reports it again on the click.
 * Shown by history-and-caches.test.ts: "a speculative".
 */
export function isPrefetch(browser: BrowserName, { type, documentId }: RequestDetails): boolean {
  return browser === 'chrome' && type === 'main_frame' && documentId !== undefined;
}

/**
 * Firefox reports handing a request to a service worker as a redirect that no server sent.
 * Shown by service-workers.test.ts: "a worker that passes the request on".
 */
export function isHandover({ statusCode }: RequestDetails): boolean {
  return statusCode === 0;
}

/**
 * Chromium reports its own upgrades to HTTPS, and other extensions' redirects, as if a server had sent them.
 * Shown by browser-quirks.test.ts: "an upgrade to HTTPS".
 */
export function isInternalRedirect(headers: readonly Header[]): boolean {
  return headers.some(({ name }) => name === 'Non-Authoritative-Reason');
}

export function isCancellation(error = ''): boolean {
  return /^(net::ERR_ABORTED|NS_BINDING_(ABORTED|REDIRECTED|RETARGETED|CANCELLED_OLD_LOAD)|NS_ERROR_(ABORT|PARSED_DATA_CACHED))$/.test(
    error,
  );
}

/**
 * Errors that say nothing of the site: a content blocker's, tracking protection's, a machine's that sleeps or is off
 * its network, and a look in the cache that found nothing, which Chromium takes before it loads a web font. Firefox
 * reports a blocking extension as a cancellation.
 * Shown by failures.test.ts: "fonts, beacons, redirects, sign-ins and cached copies are no failures".
 * Shown by failures.test.ts: "a request that a content blocker stopped".
 */
export function isHarmlessError(error: string): boolean {
  return /_BLOCKED_BY_(CLIENT|FINGERPRINTING)|(TRACKING|FINGERPRINTING|CRYPTOMINING)_URI|IO_SUSPENDED|NETWORK_CHANGED|INTERNET_DISCONNECTED|_OFFLINE|CACHE_MISS|NOT_CACHED/.test(
    error,
  );
}

/**
 * How each browser reports a response that lacks the CORS headers which its request needs.
 * Shown by failures.test.ts: "a response that the browser blocks keeps its server and status".
 */
export const corsErrors: Record<BrowserName, string> = { chrome: 'net::ERR_FAILED', firefox: 'NS_ERROR_DOM_BAD_URI' };

/**
 * Firefox reports no error when it withholds a successful response for want of CORS headers, so the headers have to
 * tell. A GET carries `Origin` only under CORS. Another method may carry it anyway, but over HTTPS it states its mode.
 * Shown by failures.test.ts: "a response that the browser blocks keeps its server and status".
 */
export function isWithheldSilently(browser: BrowserName, response: RequestDetails, sent?: RequestDetails): boolean {
  if (browser !== 'firefox' || !isSuccess(response.statusCode) || response.fromCache || !response.ip) return false;
  const asked = (name: string): string => headerValue(sent?.requestHeaders, name);
  const isUnderCors = response.method === 'GET' ? asked('origin') !== '' : asked('sec-fetch-mode') === 'cors';
  if (!isUnderCors || sent?.url !== response.url || response.method === 'OPTIONS' || !isCrossOrigin(response))
    return false;
  return !allowsOrigin(response.responseHeaders, asked('origin'), asked('cookie') !== '');
}

/**
 * The kinds of request whose response is read from `onResponseStarted`. The rest are read from `onHeadersReceived`,
 * since a response that the browser blocks never starts. Firefox does start a fetch's response before it blocks it.
 * Shown by failures.test.ts: "a response that the browser blocks keeps its server and status".
 */
export function typesHeardAtStart(browser: BrowserName): ('main_frame' | 'xmlhttprequest')[] {
  return browser === 'firefox' ? ['main_frame', 'xmlhttprequest'] : ['main_frame'];
}

/**
 * Chromium's `onHeadersReceived` has neither `fromCache` nor `ip`.
 * Shown by latest-request.test.ts: "a page with no name shows the server of its latest call".
 */
export function headersTellOfCache(browser: BrowserName): boolean {
  return browser === 'firefox';
}

/**
 * A prerendered page lives in a frame of its own until it is shown.
 * Shown by history-and-caches.test.ts: "a speculative".
 */
export function isOutermost({ frameId, frameType }: NavigationDetails): boolean {
  return frameId === 0 || frameType === 'outermost_frame';
}

/**
 * Chromium gives a navigation that made no document an id of zeros.
 * Shown by page-loads.test.ts: "a 204, a download and a stopped load".
 */
export function madeDocument(details: NavigationDetails): details is NavigationDetails & { documentId: string } {
  return /[^0]/.test(details.documentId ?? '');
}

export function isCrossOrigin(details: RequestDetails): boolean {
  const asker = /^https?:\/\/[^/]+/.exec(withoutLogin(initiatorOf(details)))?.[0];
  return asker !== undefined && !withoutLogin(details.url).startsWith(`${asker}/`);
}
