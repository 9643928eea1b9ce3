import { isReusable } from '../../../src/http/caching.js';
import { cookieHeader } from '../../../src/http/cookies.js';
import { hostOfUrl, splitRequestUrl, type Target } from '../../../src/http/domains.js';
import { readRequestCookies } from '../../../src/origin/read-cookies.js';
import type { AffinityCookie, NameRule } from '../../../src/origin/types.js';
import type { Exchange } from '../../../src/page/events/exchange-tracker.js';
import { type NamedExchange, nameExchange, trafficOf } from '../../../src/page/events/name-exchange.js';
import { headersTellOfCache, initiatorOf, type RequestDetails } from '../../../src/page/events/quirks.js';
import { isBrowsersOwn, isNoNews, takeRequest } from '../../../src/page/requests/take-request.js';
import type { Scope } from '../../storage/session-keys.js';
import { cookiesFor } from '../farm/cookie-jar.js';
import { recordHealth } from '../state/health.js';
import { domainMemoryOf, siteOf } from '../state/read.js';
import { recordPageRequest } from '../state/requests.js';
import { settingsOf } from '../state/settings.js';
import { addServer, changeSite, learnFromResponse } from '../state/sites.js';
import { isOpen, withScope } from '../state/tabs.js';
import { thisBrowser } from '../this-browser.js';
import { followAffinity, learnPins } from './affinity.js';
import { whenHung } from './health.js';
import { type Owner, ownerOf } from './request-owner.js';
import { followSession } from './sessions.js';

/** Takes in a response, a redirect or an error under the page that asked for it. This runs for every request of every tab. */
export function onPageRequest(exchange: Exchange): void {
  const { details } = exchange;
  if (isNoNews(details)) whenHung(details, () => takeIn(exchange));
  else takeIn(exchange);
}

function takeIn(exchange: Exchange): void {
  const { details, sent } = exchange;
  const target = splitRequestUrl(details.url);
  if (!target || isBrowsersOwn(target)) return;
  const { site } = target;
  const owner = ownerOf(details);
  const { ignored, rules } = settingsOf(site.url);
  if (!owner || ignored || (owner.page && settingsOf(owner.page.url).ignored)) return;

  // A tab's first page says whether its host is watched, and that too waits for the scope.
  withScope(owner.tabId, (scope) => {
    if (sent || site.host !== owner.page?.host || !siteOf(scope, site.host).watched)
      record(exchange, target, owner, scope);
    else void recallCookies(details, owner, rules).then((recalled) => record(exchange, target, owner, scope, recalled));
  });
}

/**
 * A request that was sent before its host could be watched, as on a wake or a first visit, gets the browser's cookies.
 * A script can fetch without cookies. A balancer would then set its cookie again, which corrects the guess. Nothing
 * would correct a session cookie, so that kind is left out for a fetch.
 */
async function recallCookies(details: RequestDetails, owner: Owner, rules: NameRule[]): Promise<AffinityCookie[]> {
  const cookies = readRequestCookies(cookieHeader(await cookiesFor(owner.tabId, details.url).catch(() => [])), rules);
  return details.type === 'xmlhttprequest' ? cookies.filter(({ value }) => value !== undefined) : cookies;
}

/** Names the exchange, and feeds the request log, the servers' health, the site's memory and the ledger from it. */
function record(exchange: Exchange, target: Target, owner: Owner, scope: Scope, recalled?: AffinityCookie[]): void {
  const { tabId, documentId, page } = owner;
  if (!isOpen(tabId)) return;
  const { site } = target;
  const { url, host } = site;
  const known = { rules: settingsOf(url).rules, observed: domainMemoryOf(scope, url) };
  const named = nameExchange(exchange, thisBrowser, url, known, recalled);
  const { step, details, headers, naming } = named;
  const { server } = naming;
  const { fromCache = false } = details;
  const own = site.domain === page?.domain;
  if (step !== 'failed' && !fromCache) noteCookies(named, owner, scope, own);
  if (own && details.type === 'xmlhttprequest')
    followSession(named, target, scope, { pageHost: page.host, documentId });

  const taken = takeRequest(named, target, page);
  if (own && taken.outcome) recordHealth(scope, site, page, taken.outcome);
  if (step === 'redirected') return;
  const isNew = recordPageRequest(tabId, documentId, taken);
  if (step === 'failed' || !own) return;
  learnFromResponse(scope, url, { headers, fromCache, ...naming });
  if (server && isNew) addServer(scope, page.url, url, server.name, false);

  // A call can name the page and a build can make a finding, so there it must be exact whether the cache answered.
  const isCall = details.type === 'xmlhttprequest';
  const matters = taken.builds.length > 0 || (isCall && server !== undefined);
  if (matters && !headersTellOfCache(thisBrowser) && isReusable(details)) {
    changeSite(scope, host, ({ followed }) => ({ followed: isCall ? (followed ?? 'calls') : 'all' }));
  }
}

function noteCookies(named: NamedExchange, { tabId, documentId, page }: Owner, scope: Scope, own: boolean): void {
  const { details, naming, carried, issued } = named;
  // Calls are also heard for their sessions, on sites that have no affinity to follow.
  if (carried.length === 0 && issued.length === 0 && domainMemoryOf(scope, named.address).ledger.length === 0) return;
  const isCall = own && details.type === 'xmlhttprequest';
  const traffic = isCall ? trafficOf(named, thisBrowser, documentId) : undefined;
  if (!traffic && carried.length === 0 && issued.length === 0) return;

  const answered = { tabId, scope, address: new URL(details.url.replace(/^ws/, 'http')), naming };
  if (traffic && hostOfUrl(initiatorOf(details))?.domain === page?.domain) {
    followAffinity(answered, traffic, details.requestId);
  }
  learnPins(answered, carried, issued, true);
  if (naming.server?.from === 'cookie' && !naming.replayed) {
    changeSite(scope, answered.address.host, () => ({ watched: true }));
  }
}
