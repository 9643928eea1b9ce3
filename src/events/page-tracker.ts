import { bindPages } from '../tabs/bind-pages.js';
import type { Fact, Pushed, TabHistory } from '../tabs/facts.js';
import { isNavigatingTo, shownAt } from '../tabs/history.js';
import { PageCalls, type Hop } from './page-calls.js';
import { isOutermost, isPrefetch, type NavigationDetails, type RequestDetails } from './quirks.js';
import { navigationFact, requestFact, type EventContext, type NavigationStep, type RequestStep } from './to-fact.js';

/** Where the tabs' histories are kept. */
export interface Histories {
  tabIds(): number[];
  of(tabId: number): TabHistory;
  add(tabId: number, fact: Fact): void;
}

interface WorkerFact {
  fact: Fact;
  givenTo: Set<number>;
}

const rememberedWorkerFacts = 30;

/** Picks out the events that concern a tab's own page, and adds each to that tab's history as a fact. */
export class PageTracker {
  /** A service worker's response can be reported before the navigation that it is for. */
  readonly #workerFacts: WorkerFact[] = [];
  readonly #calls: PageCalls;

  /** `onCall` hears each response and redirect to a page's calls. */
  constructor(
    private readonly context: EventContext,
    private readonly histories: Histories,
    private readonly onCall?: (hop: Hop) => void,
  ) {
    this.#calls = new PageCalls(context);
  }

  /** Returns false for a request that a page made, such as a fetch or an image, which is left to the caller. */
  onRequest(step: RequestStep, details: RequestDetails): boolean {
    const { tabId, type } = details;
    if (isPrefetch(this.context.browser, details)) return true;
    if (type !== 'main_frame' && type !== 'xmlhttprequest') return false;

    const fact = (type === 'main_frame' || tabId < 0) && requestFact(step, details, this.context);
    if (fact && tabId >= 0) this.#record(tabId, fact);
    const isWorkersPage = fact && tabId < 0 && this.#recordWorkerFact(fact);
    if (isWorkersPage || type === 'main_frame') return true;
    this.#hearCall(step, details);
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

  #hearCall(step: RequestStep, details: RequestDetails): void {
    const hop = this.#calls.hear(step, details);
    if (!hop) return;
    this.onCall?.(hop);
    if (step !== 'responded' || !this.#calls.remember(hop)) return;

    for (const fact of this.#calls.factsOfLoneCall()) this.histories.add(details.tabId, fact);
    // The address can change before the response comes, or before it is reported.
    for (const tabId of details.tabId < 0 ? this.histories.tabIds() : [details.tabId]) {
      for (const fact of this.histories.of(tabId)) if (fact.kind === 'pushed') this.#addCallsFor(tabId, fact);
    }
  }

  #addCallsFor(tabId: number, pushed: Pushed): void {
    for (const fact of this.#calls.factsFor(tabId, pushed)) this.histories.add(tabId, fact);
  }

  #record(tabId: number, fact: Fact): void {
    this.histories.add(tabId, fact);
    if (fact.kind === 'pushed') this.#addCallsFor(tabId, fact);
    if (fact.kind !== 'started' && fact.kind !== 'redirected') return;
    for (const earlier of this.#workerFacts) this.#offer(earlier, tabId);
  }

  /** Gives a service worker's request to the tabs that were on their way to its address, and says whether any was. */
  #recordWorkerFact(fact: Fact): boolean {
    const workerFact = { fact, givenTo: new Set<number>() };
    if (this.#workerFacts.push(workerFact) > rememberedWorkerFacts) this.#workerFacts.shift();
    for (const tabId of this.histories.tabIds()) this.#offer(workerFact, tabId);
    return workerFact.givenTo.size > 0;
  }

  #offer({ fact, givenTo }: WorkerFact, tabId: number): void {
    if (givenTo.has(tabId) || !isNavigatingTo(this.histories.of(tabId), fact)) return;
    givenTo.add(tabId);
    this.#record(tabId, fact);
  }
}
