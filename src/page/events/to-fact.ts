import { documentUrl, webUrl } from '../../http/addresses.js';
import { cookieChecksums } from '../../http/cookies.js';
import { hostOfUrl } from '../../http/domains.js';
import { type Header, headerValue } from '../../http/headers.js';
import { isRedirect, locationOf } from '../../http/responses.js';
import { maskHeaders } from '../../origin/fields.js';
import { readResponseCookies, sentCookies } from '../../origin/read-cookies.js';
import type { Fact } from '../history/facts.js';
import type { SettingsOf } from '../site-memory.js';
import {
  type BrowserName,
  headersOf,
  initiatorOf,
  isCancellation,
  isHandover,
  isInternalRedirect,
  madeDocument,
  mayBeRefreshed,
  type NavigationDetails,
  proxyOf,
  type RequestDetails,
} from './quirks.js';

export type RequestStep = 'sent' | 'redirected' | 'responded' | 'failed';
export type NavigationStep = 'started' | 'committed' | 'pushed' | 'failed';

/** What is needed, beside an event, to turn it into a fact. */
export interface EventContext {
  browser: BrowserName;
  /** Different each time that the background starts. */
  run: number;
  settingsOf: SettingsOf;
}

/** The small record of one step of a page's request. Nothing is recorded of an ignored site. */
export function requestFact(step: RequestStep, details: RequestDetails, context: EventContext): Fact | undefined {
  const { browser, run, settingsOf } = context;
  const address = webUrl(details.url);
  const site = address && settingsOf(address);
  if (!site || site.ignored) return undefined;

  const { requestId, method, error = '', statusCode: status = 0 } = details;
  const byWorker = details.tabId < 0 || undefined;
  const where = { time: details.timeStamp, url: documentUrl(details.url), frame: byWorker ? 0 : details.frameId, run };
  const request = { ...where, requestId, method, byWorker };

  if (step === 'failed') {
    if (!isCancellation(error)) return { kind: 'failed', ...request, error };
    return byWorker ? undefined : { kind: 'abandoned', ...where, requestId };
  }
  if (step === 'redirected' && isHandover(details))
    return byWorker ? undefined : { kind: 'started', ...where, handover: true };

  const headers = headersOf(browser, step === 'sent' ? details.requestHeaders : details.responseHeaders);
  const message = { ...request, headers: maskHeaders(headers, site.rules), cookieChecksums: cookieChecksums(headers) };
  if (step === 'sent') {
    const crossSite = isCrossSite(details, headers) || undefined;
    return { kind: 'sent', ...message, cookies: sentCookies(headers, site.rules), crossSite };
  }

  const response = {
    ...message,
    status,
    ip: details.ip ?? undefined,
    proxy: proxyOf(details),
    cookieStore: details.cookieStoreId,
    fromCache: details.fromCache === true || isInternalRedirect(headers),
    cookies: readResponseCookies(headers, details.url, site.rules),
  };
  // A worker does not follow a page's redirect, but hands it back to the tab.
  if (step === 'responded' && !(byWorker && isRedirect(status))) {
    return { kind: 'responded', ...response, mayBeRefreshed: mayBeRefreshed(browser, details) || undefined };
  }
  return {
    kind: 'redirected',
    ...response,
    to: documentUrl(details.redirectUrl ?? locationOf(headers, address) ?? ''),
  };
}

export function navigationFact(
  step: NavigationStep,
  details: NavigationDetails,
  { run, settingsOf }: EventContext,
): Fact | undefined {
  const where = { time: details.timeStamp, url: documentUrl(details.url), frame: details.frameId, run };
  if (step === 'started') return { kind: 'started', ...where };
  if (!madeDocument(details)) return step === 'failed' ? { kind: 'abandoned', ...where } : undefined;
  if (step === 'pushed') {
    const address = webUrl(details.url);
    if (!address || settingsOf(address).ignored) return undefined;
    const traversal = details.transitionQualifiers?.includes('forward_back') ? true : undefined;
    return { kind: 'pushed', ...where, inDocument: details.documentId, traversal };
  }
  // The user stopped a page that had begun to show.
  if (isCancellation(details.error)) return undefined;
  return { kind: 'committed', ...where, documentId: details.documentId, error: details.error };
}

/** Browsers say so themselves only to a secure site. */
export function isCrossSite(details: RequestDetails, headers: readonly Header[]): boolean {
  const said = headerValue(headers, 'sec-fetch-site');
  if (said !== '') return said === 'cross-site';
  const initiator = hostOfUrl(initiatorOf(details));
  return initiator !== undefined && initiator.domain !== hostOfUrl(details.url)?.domain;
}
