import { isReusable } from '../../http/caching.js';
import { cookieHeader } from '../../http/cookies.js';
import { domainOfUrl, hostOfUrl, splitRequestUrl, type Target } from '../../http/domains.js';
import { headerValue } from '../../http/headers.js';
import { readRequestCookies } from '../../origin/read-cookies.js';
import type { AffinityCookie } from '../../origin/types.js';
import { type Exchange, ExchangeTracker } from '../events/exchange-tracker.js';
import { type EarlierRequest, nameExchange } from '../events/name-exchange.js';
import { PageTracker } from '../events/page-tracker.js';
import { initiatorOf, isPrefetch, type NavigationDetails, type RequestDetails } from '../events/quirks.js';
import type { NavigationStep } from '../events/to-fact.js';
import { isHungPage } from '../health/no-answer.js';
import { exchangeOf } from '../history/fact-queries.js';
import type { Fact } from '../history/facts.js';
import { shownAt } from '../history/history.js';
import { isBrowsersOwn, isNoNews, observe } from '../requests/observation.js';
import type { RecorderContext, RecorderNews, RecorderOptions } from './context.js';
import { AffinityFollower } from './follow-affinity.js';
import { HealthFollower } from './follow-health.js';
import { Records } from './records.js';
import { type Owner, ownerOf } from './request-owner.js';
import { SiteKeeper } from './site-keeper.js';
import type { Scope } from './store.js';
import { TabKeeper } from './tab-keeper.js';

/** What an adapter can report of a request. It need not report them all. */
export type RequestEvent =
  /** A request has started. Where an adapter learns its headers later, it reports this a second time. */
  | 'sent'
  /** A response's headers have come, and the browser may yet block it. */
  | 'headers'
  | 'response'
  /** The `response` that follows `headers`. */
  | 'lateResponse'
  | 'redirect'
  | 'error';

/**
 * Turns a browser's events into records. The extension and the Playwright fixture each adapt their events to it.
 * Every page and every request of a page goes through `#record`, where it is named once.
 */
export class Recorder {
  readonly context: RecorderContext;
  readonly records: Records;
  readonly sites: SiteKeeper;
  readonly tabs: TabKeeper;
  readonly health: HealthFollower;
  readonly affinity: AffinityFollower;
  readonly #exchanges: ExchangeTracker;
  readonly #pages: PageTracker;
  readonly #subscribers: ((news: RecorderNews) => void)[] = [];
  readonly #unfinished = new Set<Promise<unknown>>();

  constructor(options: RecorderOptions) {
    const { browser, store, clock, settingsOf, hearsLateResponse = () => false } = options;
    const records = (this.records = new Records(store, settingsOf, domainOfUrl));
    const context = (this.context = {
      ...options,
      records,
      run: clock.now(),
      announce: (news) => this.#subscribers.forEach((subscriber) => subscriber(news)),
      track: (work) => {
        const done = work.catch(console.warn).finally(() => this.#unfinished.delete(done));
        this.#unfinished.add(done);
      },
    });
    this.sites = new SiteKeeper(context);
    this.tabs = new TabKeeper(context, this.sites);
    this.health = new HealthFollower(context, this.sites);
    this.affinity = new AffinityFollower(context, this.sites, this.tabs);
    this.#exchanges = new ExchangeTracker(browser, clock, (exchange) => this.#onExchange(exchange), {
      areHeard: hearsLateResponse,
      hear: (details) => this.#onChallenge(details),
    });
    this.#pages = new PageTracker(context, {
      tabIds: () => records.tabIds(),
      of: (tabId) => records.historyOf(tabId),
      add: (tabId, fact, exchange) => this.#onFact(tabId, fact, exchange),
    });
  }

  onRequest(event: RequestEvent, details: RequestDetails): void {
    const { calls } = this.health;
    if (event === 'sent') {
      const isPage = details.type === 'main_frame' && !isPrefetch(this.context.browser, details);
      if (isPage || (details.type === 'xmlhttprequest' && details.method !== 'OPTIONS')) calls.start(details);
      if (details.requestHeaders) this.#exchanges.onStep('sent', details);
      return;
    }
    const wait = calls.end(details);
    details.wait ??= wait;
    if (event === 'headers') this.#exchanges.onHeaders(details);
    else if (event === 'response') this.#exchanges.onStart(details);
    else if (event === 'lateResponse') this.#exchanges.onStartAfterHeaders(details);
    else if (event === 'redirect') this.#exchanges.onRedirect(details);
    else this.#exchanges.onError(details);
  }

  onNavigation(step: NavigationStep, details: NavigationDetails): void {
    this.#pages.onNavigation(step, details);
  }

  subscribe(subscriber: (news: RecorderNews) => void): void {
    this.#subscribers.push(subscriber);
  }

  /** Resolves once the events so far are in the records, but for what waits on the clock. */
  async settle(): Promise<void> {
    while (this.#unfinished.size > 0) await Promise.all(this.#unfinished);
  }

  #onExchange(exchange: Exchange): void {
    // A tab's own request comes back through `#onFact`, since a service worker's names no tab until a navigation fits it.
    const isOfPage = this.#pages.onExchange(exchange);
    // A page that never came is told on the one that is still on screen.
    if (isHungPage(exchange.details)) this.#onPageRequest(exchange);
    if (isOfPage || exchange.step === 'sent') return;
    if (isNoNews(exchange.details)) this.health.whenHung(exchange.details, () => this.#onPageRequest(exchange));
    else this.#onPageRequest(exchange);
  }

  #onFact(tabId: number, fact: Fact, exchange?: Exchange): void {
    if (!this.tabs.isOpen(tabId)) return;
    const history = this.tabs.addFact(tabId, fact);
    const { kind, inDocument } = fact;
    if (inDocument !== undefined) {
      // Only a document that has both fetched a page and changed its address can show another page.
      const has = (wanted: Fact['kind']): boolean =>
        history.some((other) => other.inDocument === inDocument && other.kind === wanted);
      if (has('pushed') && has('responded')) this.tabs.refresh(tabId);
      return;
    }

    const target = exchange && splitRequestUrl(exchange.details.url);
    if (target && (kind === 'responded' || kind === 'redirected' || kind === 'failed') && !isNoNews(exchange.details)) {
      // The history has the request even where the background was stopped while it waited.
      const { sent } = exchangeOf(history, fact);
      this.tabs.withScope(tabId, (scope) => this.#record(exchange, target, { tabId, page: target.site }, scope, sent));
    }
    // An ordinary request changes nothing on screen until its document commits.
    const concernsScreen = fact.time <= (shownAt(history)?.time ?? 0);
    if (concernsScreen || kind === 'failed' || kind === 'abandoned') this.tabs.refresh(tabId);
  }

  /** Finds the page that asked for a response, a redirect or an error. This runs for every request of every tab. */
  #onPageRequest(exchange: Exchange): void {
    const { records, settingsOf, track } = this.context;
    const { details, sent } = exchange;
    const target = splitRequestUrl(details.url);
    if (!target || isBrowsersOwn(target)) return;
    const { url, host } = target.site;
    const owner = ownerOf(records, details);
    if (!owner || settingsOf(url).ignored || (owner.page && settingsOf(owner.page.url).ignored)) return;

    this.tabs.withScope(owner.tabId, (scope) => {
      const needsCookies =
        !sent && host === owner.page?.host && records.siteOf(scope, host).extraEvents.includes('assetHeaders');
      const recalled = needsCookies && this.#recallCookies(details, owner, url);
      if (recalled) track(recalled.then((cookies) => this.#record(exchange, target, owner, scope, { cookies })));
      else this.#record(exchange, target, owner, scope);
    });
  }

  /**
   * A request that was sent before its headers could be heard, as on a wake or a first visit, gets the jar's cookies.
   * If a script fetched without them, the balancer sets its cookie again, which corrects the guess. Nothing would correct
   * a guess from a session cookie such as `JSESSIONID`, so that kind is left out for a call.
   */
  async #recallCookies({ url, type }: RequestDetails, { tabId }: Owner, address: URL): Promise<AffinityCookie[]> {
    const { cookiesFor, settingsOf } = this.context;
    const jar = await cookiesFor(tabId, url).catch(() => []);
    const cookies = readRequestCookies(cookieHeader(jar), settingsOf(address).rules);
    return type === 'xmlhttprequest' ? cookies.filter(({ value }) => value !== undefined) : cookies;
  }

  /** Names an exchange, and feeds the ledger, the servers' health and its page's request log from it. */
  #record(exchange: Exchange, target: Target, owner: Owner, scope: Scope, earlier?: EarlierRequest): void {
    const { tabId, documentId, page } = owner;
    if (!this.tabs.isOpen(tabId)) return;
    const { browser, records, settingsOf, onObservation } = this.context;
    const { url, host } = target.site;
    const known = { rules: settingsOf(url).rules, seenNames: records.domainMemoryOf(scope, url) };
    const named = nameExchange(exchange, browser, url, known, earlier);
    const observation = observe(named, target, owner);
    const { step, details, headers, naming, fromCache } = named;
    const { server } = naming;
    const isPage = documentId === undefined;
    const isCall = !isPage && details.type === 'xmlhttprequest';
    const ownPage = observation.own ? page : undefined;
    const isLive = step !== 'failed' && !fromCache;
    if (observation.request.waited !== undefined)
      observation.request.pinnedTo = this.health.pinOf(scope, details, exchange.sent);
    onObservation?.(observation);

    if (isLive) {
      const isPinned = isPage || (isCall && !!ownPage && hostOfUrl(initiatorOf(details))?.domain === ownPage.domain);
      this.affinity.add(scope, owner, named, isPinned);
    }
    if (ownPage && observation.tellsOfHealth)
      this.health.add(scope, ownPage, named, observation, this.tabs.pageServerOf(tabId, scope, observation));
    const isNewToPage = !isPage && step !== 'redirected' && this.tabs.addRequest(tabId, documentId, observation);
    if (step === 'failed' || (!ownPage && server?.from !== 'cookie')) return;

    // Most responses state their server, and have nothing to teach about names.
    if (ownPage && (!server || naming.sightings)) this.sites.noteNames(scope, url, { headers, fromCache, ...naming });
    if (ownPage && server && isNewToPage) this.sites.addServer(scope, ownPage.url, url, server.name, false);
    const mayMislead = (observation.builds.length > 0 || (isCall && server !== undefined)) && isReusable(details);
    this.sites.noteSigns(scope, host, {
      naming,
      hasCookies:
        server &&
        (headerValue(headers, 'set-cookie') !== '' || (isPage && headerValue(named.requestHeaders, 'cookie') !== '')),
      isPageByWorker: isPage && step === 'responded' && details.tabId < 0,
      reusable: mayMislead ? (isCall ? 'call' : 'asset') : undefined,
    });
  }

  #onChallenge({ url, tabId }: RequestDetails): void {
    const [scope, site] = [this.records.scopeOf(tabId), hostOfUrl(url)];
    if (scope && site && !this.context.settingsOf(site.url).ignored)
      this.sites.noteSigns(scope, site.host, { asksToSignIn: true });
  }
}
