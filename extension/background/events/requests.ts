import { BoundedMap } from '../../../src/bounded-map.js';
import {
  headersOf,
  headersTellOfCache,
  isCancellation,
  isHarmlessError,
  type RequestDetails,
} from '../../../src/events/quirks.js';
import {
  combineCookies,
  readRequestCookies,
  readResponseCookies,
  sentCookies,
} from '../../../src/origin/cookies/read-cookies.js';
import { nameServer } from '../../../src/origin/read-origin.js';
import type { AffinityCookie, Header, NameRule } from '../../../src/origin/types.js';
import { isReusable } from '../../../src/requests/browser-cache.js';
import { isHtml, readRequest } from '../../../src/requests/read-request.js';
import { splitRequestUrl, type Target } from '../../../src/sites/domains.js';
import type { SiteMemory } from '../../../src/sites/site-memory.js';
import { cookiesFor } from '../farm/cookie-jar.js';
import { learnRequestPins } from '../farm/learn-pins.js';
import { scopeOf, settingsIn } from '../state/read.js';
import { addRequestServer, recordPageRequest } from '../state/requests.js';
import { settingsOf } from '../state/settings.js';
import { changeSite, learnFromResponse } from '../state/sites.js';
import { isOpen, withScope } from '../state/tabs.js';
import { thisBrowser } from '../this-browser.js';
import { ownerOf, type Owner } from './request-owner.js';
import { isWatched } from './watched-hosts.js';

const maxInFlight = 2000;
/** By request id, on watched hosts. */
const cookiesInFlight = new BoundedMap<AffinityCookie[]>(maxInFlight);

export function noteRequestSent(details: RequestDetails): void {
  const target = splitRequestUrl(details.url);
  if (!target) return;
  cookiesInFlight.set(
    details.requestId,
    sentCookies(headersOf(thisBrowser, details.requestHeaders), settingsOf(target.origin.url).rules),
  );
}

/** Counts a response, or a failure, under the page that asked for it. This runs for every request of every tab. */
export function countRequest(details: RequestDetails): void {
  const sent = cookiesInFlight.take(details.requestId);
  const target = splitRequestUrl(details.url);
  // The browser asks for the icon, not the page.
  if (!target || target.path === '/favicon.ico' || isNoNews(details)) return;
  const owner = ownerOf(details);
  const { ignored, rules } = settingsOf(target.origin.url);
  if (!owner || ignored || (owner.page && settingsOf(owner.page.url).ignored)) return;

  // A tab's first page says whether its host is watched, and that too waits for the scope.
  withScope(owner.tabId, () => {
    if (sent || !isWatched(target.origin.host) || target.origin.host !== owner.page?.host) {
      record(details, target, owner, sent ?? []);
    } else {
      void recallCookies(details, owner, rules).then((recalled) => record(details, target, owner, recalled));
    }
  });
}

/** The page or the user stopped the request, or the site is not to blame, or it is Firefox's stand-in for a response. */
function isNoNews({ error, type, statusCode }: RequestDetails): boolean {
  if (error === undefined) return statusCode === 0;
  // Nothing reads a beacon's response, so it does not matter that the browser withholds it.
  const isDelivered = (type === 'beacon' || type === 'ping') && statusCode !== undefined;
  return isDelivered || isCancellation(error) || isHarmlessError(error);
}

/**
 * A request that was sent before its host could be watched, as on a wake or a first visit, gets the browser's cookies.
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
  const { statusCode: status, error, fromCache = false } = details;
  const own = origin.domain === page?.domain;
  const { rules } = settingsOf(origin.url);
  const headers = headersOf(thisBrowser, details.responseHeaders);
  const cookies = error ? [] : combineCookies(sent, readResponseCookies(headers, details.url, rules));
  const scope = scopeOf(tabId);
  const evidence = { headers, cookies, fromCache, address: origin.url, status };
  let naming = nameServer(evidence, rules);
  // What the site has shown can only settle a doubt, and most responses leave none.
  if (own && (naming.server?.unconfirmed || naming.sightings || naming.tiers)) {
    naming = nameServer({ ...evidence, observed: settingsIn(scope)(origin.url).observed }, rules);
  }

  const { server, replayed } = naming;
  const read = readRequest(details, { path, headers, own, server, replayed });
  const group = { host: origin.host, server: server?.name, own, origin: origin.url.origin };
  const isNew = recordPageRequest(tabId, documentId, group, read, server);
  const tellsOfCookies = server !== undefined && !read.request.cached && cookies.length > 0;
  if (error !== undefined || !scope) return;

  if (tellsOfCookies) {
    if (server.from === 'cookie') changeSite(scope, origin.host, () => ({ watched: true }));
    void learnRequestPins(tabId, details.url, server.name, cookies);
  }
  if (!own) return;
  learnFromResponse(scope, origin.url, { headers, cookies, fromCache, ...naming });
  if (server && isNew) addRequestServer(scope, page.url, origin.url, server.name, false);
  const needed = worthFollowing(details, server !== undefined, read.builds.length > 0, headers);
  if (needed) changeSite(scope, origin.host, ({ followed }) => ({ followed: followed === 'all' ? followed : needed }));
}

/**
 * Which of this host's requests are worth the second event that says whether the cache answered. A call can name the
 * page and a build can make a finding, so those must be exact. For other assets the headers are a good enough sign.
 */
function worthFollowing(
  details: RequestDetails,
  isNamed: boolean,
  hasBuild: boolean,
  headers: Header[],
): SiteMemory['followed'] {
  if (!(isNamed || hasBuild) || headersTellOfCache(thisBrowser)) return undefined;
  // A fetch of HTML may become the page, which also shows the address that only that event has.
  if (details.type === 'xmlhttprequest') return isReusable(details) || isHtml(headers) ? 'calls' : undefined;
  return hasBuild && isReusable(details) ? 'all' : undefined;
}
