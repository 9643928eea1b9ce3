import { combineCookies } from '../../src/origin/combine-cookies.js';
import { nameServer } from '../../src/origin/name-server.js';
import { readRequestCookies } from '../../src/origin/read-request-cookies.js';
import { readResponseCookies } from '../../src/origin/read-response-cookies.js';
import type { AffinityCookie, NameRule } from '../../src/origin/types.js';
import { emptyLog, isFailure, recordRequest, type PageRequest } from '../../src/requests/request-log.js';
import { truncate } from '../../src/text/truncate.js';
import { sessionKeys } from '../storage/session-keys.js';
import { cookiesFor } from './cookie-jar.js';
import { giveColour, learnFromRequest } from './learn-site.js';
import { ownerOf, type Owner } from './owner-of.js';
import { paintSoon } from './paint.js';
import { headersOf, isCancellation, type RequestDetails } from './quirks.js';
import { session } from './session.js';
import { settingsOf } from './site-settings.js';
import { isOpen, scopeOf } from './tab-store.js';
import { splitRequestUrl, type Target } from './split-request-url.js';
import { sentCookies } from './to-fact.js';
import { isWatched } from './watch-requests.js';

const maxInFlight = 2000;
const maxPathLength = 150;
/** By request id, on watched hosts. */
const cookiesInFlight = new Map<string, AffinityCookie[]>();

export function noteRequestSent(details: RequestDetails): void {
  const target = splitRequestUrl(details.url);
  if (!target) return;
  cookiesInFlight.set(
    details.requestId,
    sentCookies(headersOf(details.requestHeaders), settingsOf(target.origin.url).rules),
  );
  if (cookiesInFlight.size > maxInFlight) cookiesInFlight.delete(cookiesInFlight.keys().next().value as string);
}

/** Counts a response, or a failure, under the page that asked for it. This runs for every request of every tab. */
export function countRequest(details: RequestDetails): void {
  const sent = cookiesInFlight.get(details.requestId);
  if (sent) cookiesInFlight.delete(details.requestId);

  const target = splitRequestUrl(details.url);
  // The browser asks for the icon, not the page.
  if (!target || target.path === '/favicon.ico' || (details.error && isCancellation(details.error))) return;
  const owner = ownerOf(details);
  const { ignored, rules } = settingsOf(target.origin.url);
  if (!owner || ignored || (owner.page && settingsOf(owner.page.url).ignored)) return;

  if (sent || !isWatched(target.origin.host) || target.origin.host !== owner.page?.host) {
    record(details, target, owner, sent ?? []);
  } else {
    void recallCookies(details, owner, rules).then((recalled) => record(details, target, owner, recalled));
  }
}

/**
 * The request that wakes the background leaves before it can be watched. It carried the browser's cookies unless a
 * script left them out. A balancer then sets its cookie anew, which wins; an application's session gives no such sign.
 */
async function recallCookies(details: RequestDetails, owner: Owner, rules: NameRule[]): Promise<AffinityCookie[]> {
  const jar = await cookiesFor(owner.tabId, details.url).catch(() => []);
  const cookies = readRequestCookies(jar.map(({ name, value }) => `${name}=${value}`).join('; '), rules);
  return details.type === 'xmlhttprequest' ? cookies.filter(({ value }) => value !== undefined) : cookies;
}

function record(details: RequestDetails, { origin, path }: Target, owner: Owner, sent: AffinityCookie[]): void {
  const { tabId, documentId, page } = owner;
  if (!isOpen(tabId)) return;
  const { requestId: id, timeStamp: time, method, type, statusCode: status, error, fromCache = false } = details;
  const { rules } = settingsOf(origin.url);
  const headers = headersOf(details.responseHeaders);
  const cookies = error ? [] : combineCookies(sent, readResponseCookies(headers, details.url, rules));
  const { server, replayed } = nameServer({ headers, cookies, fromCache }, rules);
  const cached = fromCache || replayed !== undefined;
  const own = origin.domain === page?.domain;

  const key = sessionKeys.requests(tabId, documentId);
  const log = session.read(key) ?? emptyLog();
  const groupCount = log.groups.length;
  const request: PageRequest = { id, time, method, path: truncate(path, maxPathLength), type, status, error, cached };
  recordRequest(log, { host: origin.host, server: server?.name, own }, request);
  session.writeLazily(key, log);

  if (own && isFailure(request)) paintSoon(tabId);
  const isNew = own && log.groups.length > groupCount;
  const tellsOfCookies = !cached && cookies.length > 0;
  if (!server || !(isNew || tellsOfCookies)) return;
  void scopeOf(tabId).then((scope) => {
    if (scope && isNew) giveColour(scope, page.url, server.name);
    if (scope && tellsOfCookies) learnFromRequest(scope, origin.url, server, cookies);
  });
}
