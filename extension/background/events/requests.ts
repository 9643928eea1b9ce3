import { headersOf, isCancellation, type RequestDetails } from '../../../src/events/quirks.js';
import {
  combineCookies,
  readRequestCookies,
  readResponseCookies,
  sentCookies,
} from '../../../src/origin/cookies/read-cookies.js';
import { nameServer } from '../../../src/origin/read-origin.js';
import type { AffinityCookie, NameRule } from '../../../src/origin/types.js';
import { type PageRequest } from '../../../src/requests/request-log.js';
import { splitRequestUrl, type Target } from '../../../src/sites/addresses.js';
import { truncate } from '../../../src/text/printable.js';
import { cookiesFor } from '../farm/cookie-jar.js';
import { settingsOf } from '../state/settings.js';
import { giveColour, learnFromRequest } from '../state/sites.js';
import { isOpen, learnScope, recordPageRequest } from '../state/tabs.js';
import { thisBrowser } from '../this-browser.js';
import { ownerOf, type Owner } from './request-owner.js';
import { isWatched } from './watched-hosts.js';

const maxInFlight = 2000;
const maxPathLength = 150;
/** By request id, on watched hosts. */
const cookiesInFlight = new Map<string, AffinityCookie[]>();

export function noteRequestSent(details: RequestDetails): void {
  const target = splitRequestUrl(details.url);
  if (!target) return;
  cookiesInFlight.set(
    details.requestId,
    sentCookies(headersOf(thisBrowser, details.requestHeaders), settingsOf(target.origin.url).rules),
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
 * The request that wakes the background was sent before it could be watched, so its cookies are taken from the browser.
 * A script can fetch without cookies. A balancer would then set its cookie again, which corrects the guess. Nothing
 * would correct a session cookie, so that kind is left out for a fetch.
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
  const headers = headersOf(thisBrowser, details.responseHeaders);
  const cookies = error ? [] : combineCookies(sent, readResponseCookies(headers, details.url, rules));
  const { server, replayed } = nameServer({ headers, cookies, fromCache }, rules);
  const cached = fromCache || replayed !== undefined;
  const own = origin.domain === page?.domain;

  const request: PageRequest = { id, time, method, path: truncate(path, maxPathLength), type, status, error, cached };
  const isNew = recordPageRequest(tabId, documentId, { host: origin.host, server: server?.name, own }, request) && own;
  const tellsOfCookies = !cached && cookies.length > 0;
  if (!server || !(isNew || tellsOfCookies)) return;
  void learnScope(tabId).then((scope) => {
    if (scope && isNew) giveColour(scope, page.url, server.name);
    if (scope && tellsOfCookies) learnFromRequest(scope, origin.url, server, cookies);
  });
}
