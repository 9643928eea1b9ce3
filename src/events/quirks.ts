import { decodeHeaderValue } from '../origin/headers.js';
import type { Header } from '../origin/types.js';

export type BrowserName = 'chrome' | 'firefox';

export interface RawHeader {
  name: string;
  value?: string;
  binaryValue?: number[];
}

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
  ip?: string | null;
  fromCache?: boolean;
  redirectUrl?: string;
  error?: string;
}

export interface NavigationDetails {
  tabId: number;
  frameId: number;
  url: string;
  timeStamp: number;
  documentId?: string;
  frameType?: string;
  error?: string;
}

/**
 * Firefox announces a navigation a second time after its response, and reports an error for the old document, whenever
 * a page changes process. Its commits and its requests say all that is needed, error pages included.
 */
export function trustsNavigationEvents(browser: BrowserName): boolean {
  return browser !== 'firefox';
}

export function headersOf(browser: BrowserName, headers: RawHeader[] = []): Header[] {
  if (browser === 'firefox') return headers.map(({ name, value = '' }) => ({ name, value: decodeHeaderValue(value) }));
  if (headers.every((header): header is Header => header.value !== undefined)) return headers;
  // Chromium decodes UTF-8 itself, and gives anything else as bytes.
  return headers.map(({ name, value, binaryValue = [] }) => ({
    name,
    value: value ?? Array.from(new Uint8Array(binaryValue), (byte) => String.fromCharCode(byte)).join(''),
  }));
}

export function initiatorOf({ initiator, originUrl }: RequestDetails): string {
  return initiator ?? originUrl ?? '';
}

/** Chromium reports a prefetch as a page request by the current document, and reports it again on the click. */
export function isPrefetch(browser: BrowserName, { type, documentId }: RequestDetails): boolean {
  return browser === 'chrome' && type === 'main_frame' && documentId !== undefined;
}

/** Firefox reports handing a request to a service worker as a redirect that no server sent. */
export function isHandover({ statusCode }: RequestDetails): boolean {
  return statusCode === 0;
}

/** Chromium reports its own upgrades to HTTPS, and other extensions' redirects, as if a server had sent them. */
export function isInternalRedirect(headers: readonly Header[]): boolean {
  return headers.some(({ name }) => name === 'Non-Authoritative-Reason');
}

export function isCancellation(error = ''): boolean {
  return /^(net::ERR_ABORTED|NS_BINDING_(ABORTED|REDIRECTED|RETARGETED|CANCELLED_OLD_LOAD)|NS_ERROR_(ABORT|PARSED_DATA_CACHED))$/.test(
    error,
  );
}

/** A prerendered page lives in a frame of its own until it is shown. */
export function isOutermost({ frameId, frameType }: NavigationDetails): boolean {
  return frameId === 0 || frameType === 'outermost_frame';
}

/** Chromium gives a navigation that made no document an id of zeros. */
export function madeDocument(details: NavigationDetails): details is NavigationDetails & { documentId: string } {
  return /[^0]/.test(details.documentId ?? '');
}
