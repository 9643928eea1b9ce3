import { pushBounded } from '../../text/collections.js';
import { bindPages } from '../history/bind-pages.js';
import type { Fact, Pushed, TabHistory } from '../history/facts.js';
import { isNavigatingTo, shownAt } from '../history/history.js';
import type { Exchange } from './exchange-tracker.js';
import { PageCalls } from './page-calls.js';
import { isOutermost, isPrefetch, type NavigationDetails, type RequestDetails } from './quirks.js';
import { type EventContext, navigationFact, type NavigationStep, requestFact } from './to-fact.js';

/** Where the tabs' histories are kept. */
export interface Histories {
  tabIds(): number[];
  of(tabId: number): TabHistory;
  /** `exchange` is given with a step of the request that the tab's page itself comes by. */
  add(tabId: number, fact: Fact, exchange?: Exchange): void;
}

interface WorkerFact {
  fact: Fact;
  exchange: Exchange;
  givenTo: Set<number>;
}

const rememberedWorkerFacts = 30;

/** Picks out the events that concern a tab's own page, and adds each to that tab's history as a fact. */
export class PageTracker {
  /** A service worker's response can be reported before the navigation that it is for. */
  readonly #workerFacts: WorkerFact[] = [];
  readonly #calls: PageCalls;

  constructor(
    private readonly context: EventContext,
    private readonly histories: Histories,
  ) {
    this.#calls = new PageCalls(context);
  }

  /** Returns false for a request that a page made, such as a fetch or an image, which is left to the caller. */
  onExchange(exchange: Exchange): boolean {
    const { step, details } = exchange;
    const { tabId, type } = details;
    if (isPrefetch(this.context.browser, details)) return true;
    if (type !== 'main_frame' && type !== 'xmlhttprequest') return false;

    const fact = (type === 'main_frame' || tabId < 0) && requestFact(step, details, this.context);
    if (fact && tabId >= 0) this.#record(tabId, fact, exchange);
    const isWorkersPage = fact && tabId < 0 && this.#recordWorkerFact(fact, exchange);
    if (isWorkersPage || type === 'main_frame') return true;
    if (step === 'responded' && this.#calls.remember(exchange)) this.#offerCall(details);
    return fact ? this.#refreshesWorkersCopy(fact) : false;
  }

  onNavigation(step: NavigationStep, details: NavigationDetails): void {
    const fact = details.tabId >= 0 && isOutermost(details) && navigationFact(step, details, this.context);
    if (fact) this.#record(details.tabId, fact);
  }

  /** A worker that showed its stored copy of a page asks for a new one. That is no call of the page on screen. */
  #refreshesWorkersCopy(fact: Fact): boolean {
    if (fact.kind !== 'responded' || fact.method !== 'GET') return false;
    return this.histories.tabIds().some((tabId) => {
      const history = this.histories.of(tabId);
      const shown = shownAt(history);
      return shown?.url === fact.url && !bindPages(history).get(shown.documentId)?.final;
    });
  }

  #offerCall(details: RequestDetails): void {
    for (const fact of this.#calls.factsOfLoneCall()) this.histories.add(details.tabId, fact);
    // The address can change before the response comes, or before it is reported.
    for (const tabId of details.tabId < 0 ? this.histories.tabIds() : [details.tabId]) {
      for (const fact of this.histories.of(tabId)) if (fact.kind === 'pushed') this.#addCallsFor(tabId, fact);
    }
  }

  #addCallsFor(tabId: number, pushed: Pushed): void {
    for (const fact of this.#calls.factsFor(tabId, pushed)) this.histories.add(tabId, fact);
  }

  #record(tabId: number, fact: Fact, exchange?: Exchange): void {
    this.histories.add(tabId, fact, exchange);
    if (fact.kind === 'pushed') this.#addCallsFor(tabId, fact);
    if (fact.kind !== 'started' && fact.kind !== 'redirected') return;
    for (const earlier of this.#workerFacts) this.#offer(earlier, tabId);
  }

  /** Gives a service worker's request to the tabs that were on their way to its address, and says whether any was. */
  #recordWorkerFact(fact: Fact, exchange: Exchange): boolean {
    const workerFact = { fact, exchange, givenTo: new Set<number>() };
    pushBounded(this.#workerFacts, workerFact, rememberedWorkerFacts);
    for (const tabId of this.histories.tabIds()) this.#offer(workerFact, tabId);
    return workerFact.givenTo.size > 0;
  }

  #offer({ fact, exchange, givenTo }: WorkerFact, tabId: number): void {
    if (givenTo.has(tabId) || !isNavigatingTo(this.histories.of(tabId), fact)) return;
    givenTo.add(tabId);
    this.#record(tabId, fact, exchange);
  }
}
