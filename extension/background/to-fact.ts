import { maskHeaders } from '../../src/origin/mask-headers.js';
import { readRequestCookies } from '../../src/origin/read-request-cookies.js';
import { readResponseCookies } from '../../src/origin/read-response-cookies.js';
import type { AffinityCookie, Header, NameRule } from '../../src/origin/types.js';
import { cookiePrints } from '../../src/tabs/cookie-print.js';
import { documentUrl } from '../../src/tabs/document-url.js';
import type { Fact } from '../../src/tabs/facts.js';
import { webUrl } from '../../src/tabs/web-url.js';
import {
  headersOf,
  isCancellation,
  isHandover,
  isMadeUp,
  madeDocument,
  type NavigationDetails,
  type RequestDetails,
} from './quirks.js';
import { settingsOf } from './site-settings.js';

export type RequestStep = 'sent' | 'redirected' | 'responded' | 'failed';
export type NavigationStep = 'started' | 'committed' | 'failed';

const run = Date.now();

/** The small record of one step of a page's request. Nothing is recorded of an ignored site. */
export function requestFact(step: RequestStep, details: RequestDetails): Fact | undefined {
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

  const headers = headersOf(step === 'sent' ? details.requestHeaders : details.responseHeaders);
  const message = { ...request, headers: maskHeaders(headers, site.rules), cookiePrints: cookiePrints(headers) };
  if (step === 'sent') return { kind: 'sent', ...message, cookies: sentCookies(headers, site.rules) };

  const answer = {
    ...message,
    status,
    ip: details.ip ?? undefined,
    fromCache: details.fromCache === true || isMadeUp(headers),
    cookies: readResponseCookies(headers, details.url, site.rules),
  };
  if (step === 'responded' && !isManualRedirect(details)) return { kind: 'responded', ...answer };
  return { kind: 'redirected', ...answer, to: documentUrl(details.redirectUrl ?? locationOf(headers, address)) };
}

export function navigationFact(step: NavigationStep, details: NavigationDetails): Fact | undefined {
  const where = { time: details.timeStamp, url: documentUrl(details.url), frame: details.frameId, run };
  if (step === 'started') return { kind: 'started', ...where };
  if (!madeDocument(details)) return step === 'failed' ? { kind: 'abandoned', ...where } : undefined;
  // The user stopped a page that had begun to show.
  if (isCancellation(details.error)) return undefined;
  return { kind: 'committed', ...where, documentId: details.documentId, error: details.error };
}

export function sentCookies(headers: readonly Header[], rules: readonly NameRule[]): AffinityCookie[] {
  return headers.flatMap(({ name, value }) => (/^cookie$/i.test(name) ? readRequestCookies(value, rules) : []));
}

/** A worker does not follow a page's redirect, but hands it back to the tab. */
function isManualRedirect({ tabId, statusCode = 0 }: RequestDetails): boolean {
  return tabId < 0 && [301, 302, 303, 307, 308].includes(statusCode);
}

function locationOf(headers: readonly Header[], base: URL): string {
  const location = headers.find(({ name }) => /^location$/i.test(name))?.value ?? '';
  return URL.canParse(location, base) ? new URL(location, base).href : '';
}
