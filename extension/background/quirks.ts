import browser, { type WebRequest } from 'webextension-polyfill';
import { decodeHeaderValue } from '../../src/origin/decode-header-value.js';
import type { Header } from '../../src/origin/types.js';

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
  requestHeaders?: WebRequest.HttpHeaders;
  responseHeaders?: WebRequest.HttpHeaders;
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

const isFirefox = browser.runtime.getURL('').startsWith('moz-');

/** Chromium hides cookies without this option, and Firefox throws on it. */
export const withCookies = (isFirefox ? [] : ['extraHeaders']) as never[];

/**
 * Firefox announces a navigation a second time after its response, and reports an error for the old document, whenever
 * a page changes process. Its commits and its requests say all that is needed, error pages included.
 */
export const trustsNavigationEvents = !isFirefox;

export function headersOf(headers: WebRequest.HttpHeaders = []): Header[] {
  if (isFirefox) return headers.map(({ name, value = '' }) => ({ name, value: decodeHeaderValue(value) }));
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
export function isPrefetch({ type, documentId }: RequestDetails): boolean {
  return !isFirefox && type === 'main_frame' && documentId !== undefined;
}

/** Firefox reports handing a request to a service worker as a redirect that no server sent. */
export function isHandover({ statusCode }: RequestDetails): boolean {
  return statusCode === 0;
}

/** Chromium dresses up its own upgrades to HTTPS, and other extensions' redirects, as responses. */
export function isMadeUp(headers: readonly Header[]): boolean {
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
