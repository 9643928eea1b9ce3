import { keptPath } from '../../http/addresses.js';
import { copyTime } from '../../http/caching.js';
import type { RequestHost, Target } from '../../http/domains.js';
import { type Header, headerValue } from '../../http/headers.js';
import { readRequestId } from '../../http/request-id.js';
import { isHtml } from '../../http/responses.js';
import { maskText } from '../../http/secrets.js';
import { lastTried } from '../../origin/name-server.js';
import type { NamedExchange } from '../events/name-exchange.js';
import {
  corsErrors,
  isCancellation,
  isCrossOrigin,
  isHarmlessError,
  isInternalRedirect,
  type RequestDetails,
} from '../events/quirks.js';
import { readBuilds } from './builds.js';
import { type Build, type Call, type GroupKey, isCode, isFailure, type PageRequest } from './request-log.js';

/** One page or request as the recorder judged it. Each record keeps what it needs of this. */
export interface Observation extends GroupKey {
  request: PageRequest;
  /** The whole address, which may hold secrets and so is only looked at. */
  url: string;
  /** What a live response to one of the site's own scripts, style sheets or calls says of its build. */
  builds: readonly Build[];
  /** Present for a call to the page's own site that a named server answered just now. */
  call?: Call;
  /** It says how one of the site's servers is faring. */
  tellsOfHealth: boolean;
  /** Every server that a proxy tried in vain. */
  allTried?: readonly string[];
  /** Its time to first byte, where its start was heard. */
  milliseconds?: number;
}

/** The page or the user stopped the request, or the site is not to blame, or it is Firefox's stand-in for a response. */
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

/** A page that takes longer than this was more likely loaded across a sleep. */
const maxPageMilliseconds = 120_000;

/** This runs for every request of every tab. A page's own request has no `documentId`. */
export function observe(
  named: NamedExchange,
  { site, path }: Target,
  { page, documentId }: { page?: RequestHost; documentId?: string },
): Observation {
  const { step, details, headers, naming } = named;
  const { server } = naming;
  const { host, origin } = site;
  const own = site.domain === page?.domain;
  const request = readRequest(named, path, documentId === undefined ? 'main_frame' : details.type);
  // A gateway often answers a preflight by itself.
  const isServers = own && (details.method !== 'OPTIONS' || isFailure(request));
  const isLive = isServers && !request.cached && request.error === undefined;
  const isLiveCall = isLive && documentId !== undefined && isCall(details, headers);
  const builds = isLiveCall || (isLive && isCode(request)) ? readBuilds(headers) : [];
  if (own && (isFailure(request) || builds.length > 0)) request.url = repeatableUrl(details);
  return {
    host,
    origin,
    own,
    server: server?.name,
    tried: request.tried,
    request,
    url: details.url,
    builds,
    call: isLiveCall && server ? { origin, server: server.name, namedBy: server, request } : undefined,
    tellsOfHealth: isServers && !(step === 'redirected' && isInternalRedirect(headers)),
    allTried: naming.tried,
    milliseconds: timeToFirstByte(named),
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
  if (cached) request.madeAt = copyTime(headers, time, fromCache);
  if (isCancellation(error) && typeof details.wait === 'number') request.waited = details.wait;
  return request;
}

/** All of a service worker's requests look like fetches, also its refresh of a stored page and its loading of assets. */
function isCall({ type, tabId, method }: RequestDetails, headers: readonly Header[]): boolean {
  const mayBeAsset = tabId < 0 && method === 'GET' && !/json/i.test(headerValue(headers, 'content-type'));
  return type === 'websocket' || (type === 'xmlhttprequest' && !mayBeAsset);
}

/** A server that lacks a file often answers with the application's page. An empty answer is a tracker's. */
function isHtmlForCode(request: PageRequest, headers: readonly Header[]): boolean {
  if (!isCode(request) || request.status !== 200) return false;
  return isHtml(headerValue(headers, 'content-type')) && headerValue(headers, 'content-length') !== '0';
}

function isBlockedByCors(details: RequestDetails): boolean {
  const { error, statusCode } = details;
  if (error === undefined || statusCode === undefined) return false;
  return Object.values(corsErrors).includes(error) && isCrossOrigin(details);
}

/** Only a GET is safe to repeat, and an address with a credential in it is not kept. */
export function repeatableUrl({ method, url }: RequestDetails): string | undefined {
  const isKept = method === 'GET' && url.startsWith('http') && url.length <= maxUrlLength && maskText(url) === url;
  return isKept ? url.replace(/#.*/s, '') : undefined;
}
