import { keptPath } from '../../http/addresses.js';
import { copyTime } from '../../http/caching.js';
import { hostOfUrl, type RequestHost, type Target } from '../../http/domains.js';
import { type Header, headerValue } from '../../http/headers.js';
import { truncate } from '../../text/printable.js';
import { readRequestId } from '../../http/request-id.js';
import { isHtml } from '../../http/responses.js';
import { maskText } from '../../http/secrets.js';
import { lastTried } from '../../origin/name-server.js';
import type { NamedExchange } from '../events/name-exchange.js';
import {
  corsErrors,
  isCancellation,
  initiatorOf,
  isCrossOrigin,
  isHarmlessError,
  isInternalRedirect,
  type RequestDetails,
} from '../events/quirks.js';
import { isHeldOpen } from '../health/no-answer.js';
import { readBuilds } from './builds.js';
import { type Build, type Call, type GroupKey, isCode, isFailure, type PageRequest } from './request-log.js';

/** One page or request as the recorder judged it. Each record keeps what it needs of this. */
export interface Observation extends GroupKey {
  request: PageRequest;
  /** The whole address, which may hold secrets and so is only looked at. */
  url: string;
  /** What a live response to one of the site's own scripts, style sheets or calls says of its build. */
  builds: readonly Build[];
  /** The address, where it is one of the site's own scripts, style sheets, fonts or pictures and holds no secret. */
  file?: string;
  /** Present for a call to the page's own site that a named server answered just now. */
  call?: Call;
  /** It says how one of the site's servers is faring. */
  tellsOfHealth: boolean;
  /** Every server that a proxy tried in vain. */
  allTried?: readonly string[];
  /** Its time to first byte, where its start was heard. */
  milliseconds?: number;
  isHeldOpen: boolean;
  /** The browser showed its own copy, which the server had just confirmed. */
  isRevalidated: boolean;
}

/**
 * The page or the user stopped the request, or the site is not to blame, or it is Firefox's stand-in for a response.
 * Shown by browser-quirks.test.ts: "a redirect that CORS forbids".
 */
export function isNoNews({ error, type, statusCode, wait }: RequestDetails): boolean {
  if (error === undefined) return statusCode === 0;
  // Nothing reads a beacon's response, so it does not matter that the browser withholds it.
  const isDelivered = (type === 'beacon' || type === 'ping') && statusCode !== undefined;
  return (
    isDelivered || (wait === 'slept' && statusCode === undefined) || isCancellation(error) || isHarmlessError(error)
  );
}

/** The browser asks for the icon, not the page. */
export function isBrowsersOwn({ path }: Target): boolean {
  return path === '/favicon.ico';
}

const fileTypes = /^(?:script|stylesheet|font|image|imageset)$/;

/** A page that takes longer than this was more likely loaded across a sleep. */
const maxPageMilliseconds = 120_000;

/** This runs for every request of every tab. A page's own request has no `documentId`. */
export function observe(
  named: NamedExchange,
  { site, path }: Target,
  { page, documentId }: { page?: RequestHost; documentId?: string },
): Observation {
  const { step, details, headers, naming } = named;
  const { host, origin } = site;
  const own = site.domain === page?.domain;
  const request = readRequest(named, path, documentId === undefined ? 'main_frame' : details.type);
  // A gateway often answers a preflight by itself.
  const isServers = own && (details.method !== 'OPTIONS' || isFailure(request));
  const isLive = isServers && !request.cached && request.error === undefined;
  const isLiveCall = isLive && documentId !== undefined && isCall(details, headers);
  const builds = isLiveCall || (isLive && isCode(request)) ? readBuilds(headers) : [];
  const mayBeChecked = own && (isFailure(request) || builds.length > 0 || step === 'redirected');
  if (mayBeChecked) Object.assign(request, howToRepeat(named));
  // A stored failure is the cache's. The server that filled the cache may be well by now.
  const server = request.cached && isFailure(request) ? undefined : naming.server;
  return {
    host,
    origin,
    own,
    server: server?.name,
    tried: request.tried,
    request,
    url: details.url,
    file: own && fileTypes.test(request.type) ? howToRepeat(named).url : undefined,
    builds,
    call: isLiveCall && server ? { origin, server: server.name, namedBy: server, request } : undefined,
    tellsOfHealth: isServers && !(step === 'redirected' && isInternalRedirect(headers)),
    allTried: naming.tried,
    milliseconds: timeToFirstByte(named),
    isRevalidated: own && request.cached && wasRevalidated(named),
    isHeldOpen: isServers && server !== undefined && isHeldOpen(details.url),
  };
}

function timeToFirstByte({ details: { wait, timeStamp }, earlier }: NamedExchange): number | undefined {
  if (wait !== undefined) return wait === 'slept' ? undefined : wait;
  const waited = earlier && 'time' in earlier ? Math.round(timeStamp - earlier.time) : Infinity;
  return waited < maxPageMilliseconds ? waited : undefined;
}

const maxUrlLength = 2000;

/** What the log keeps of a response or an error. */
function readRequest({ details, headers, naming, fromCache }: NamedExchange, path: string, type: string): PageRequest {
  const { server, replayed } = naming;
  const { requestId: id, timeStamp: time, method, statusCode: status, error } = details;
  const cached = fromCache || replayed !== undefined;
  const request: PageRequest = { id, time, method, path: keptPath(path), type, status, error, cached };
  if (isHtmlForCode(request, headers)) request.fault = 'html';
  else if (isBlockedByCors(details)) request.fault = 'cors';
  if (server?.unconfirmed) request.doubt = { source: server.source, unconfirmed: server.unconfirmed };
  if (!isFailure(request)) return request;

  request.requestId = readRequestId(headers);
  request.tried = lastTried(naming, status);
  if (cached) request.keptBy = fromCache ? undefined : replayed;
  if (cached) request.madeAt = copyTime(headers, time, fromCache);
  if (isCancellation(error) && typeof details.wait === 'number') request.waited = details.wait;
  return request;
}

/** All of a service worker's requests look like fetches, also its refresh of a stored page and its loading of assets. */
function isCall({ type, tabId, method }: RequestDetails, headers: readonly Header[]): boolean {
  const mayBeAsset = tabId < 0 && method === 'GET' && !/json/i.test(headerValue(headers, 'content-type'));
  return type === 'websocket' || (type === 'xmlhttprequest' && !mayBeAsset);
}

/** `app.4f2a91c7.js` or `index-BxT3kq9Z.js`, as a build names its files. */
const builtScript = /[.-](?=[\w-]*[\dA-Z])[\w-]{6,}\.js$|\.mjs$/;

/**
 * A server that lacks a file often answers with the application's page. But a browser runs a script that is only labelled
 * as HTML, as PHP's output is by default, and no event says whether it did. So a script counts only if `nosniff` forbids
 * that, or if it looks like a file on a disk. An empty answer is a tracker's.
 */
function isHtmlForCode({ type, status, path }: PageRequest, headers: readonly Header[]): boolean {
  if (!isCode({ type }) || status !== 200) return false;
  const valueOf = (name: string): string => headerValue(headers, name);
  if (!isHtml(valueOf('content-type')) || valueOf('content-length') === '0') return false;
  const isFile = builtScript.test(path) || (path.endsWith('.js') && valueOf('etag') + valueOf('last-modified') !== '');
  return type === 'stylesheet' || isFile || /nosniff/i.test(valueOf('x-content-type-options'));
}

function isBlockedByCors(details: RequestDetails): boolean {
  const { error, statusCode } = details;
  if (error === undefined || statusCode === undefined) return false;
  return Object.values(corsErrors).includes(error) && isCrossOrigin(details);
}

const maxQueryLength = 300;

/** Only a GET is safe to repeat, and an address with a credential in it is not kept for that. */
function howToRepeat({ details, requestHeaders }: NamedExchange): Pick<PageRequest, 'url' | 'sentWith' | 'query'> {
  const url = details.url.replace(/#.*/s, '');
  const masked = maskText(url);
  const query = masked.includes('?') ? truncate(masked.slice(masked.indexOf('?')), maxQueryLength) : undefined;
  if (details.method !== 'GET' || !url.startsWith('http') || url.length > maxUrlLength || masked !== url)
    return { query };

  const valueOf = (name: string): string | undefined => headerValue(requestHeaders, name) || undefined;
  // Chromium shows `Cookie` and `Origin` only with `Accept-Encoding`. Without them, the defaults of `fetch` are taken.
  // Shown by browser-quirks.test.ts: "the request headers that take extraHeaders".
  const isWhole = valueOf('accept-encoding') !== undefined;
  const isCors = isCrossOrigin(details) && ['xmlhttprequest', 'font'].includes(details.type);
  const origin = isWhole ? valueOf('origin') : isCors ? hostOfUrl(initiatorOf(details))?.origin : undefined;
  const hasCookies = isWhole ? valueOf('cookie') !== undefined : !isCors;
  return { url, query, sentWith: { accept: valueOf('accept')?.slice(0, maxQueryLength), origin, hasCookies } };
}

/** After a 304 the browser shows its stored copy, with the new `Date` and the name of the server that confirmed it. */
function wasRevalidated({ headers, naming, details }: NamedExchange): boolean {
  const isFresh = Math.abs(details.timeStamp - Date.parse(headerValue(headers, 'date'))) < 2000;
  return (
    isFresh &&
    !naming.replayed &&
    details.statusCode === 200 &&
    !/max-age=0*[1-9]/.test(headerValue(headers, 'cache-control'))
  );
}
