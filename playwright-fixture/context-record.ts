import type { BrowserContext } from '@playwright/test';
import type { StoredCookie } from '../src/http/cookies.js';
import type { Clock } from '../src/page/clock.js';
import type { NavigationDetails } from '../src/page/events/quirks.js';
import type { NavigationStep } from '../src/page/events/to-fact.js';
import { type Finding, findingsOf } from '../src/page/findings/findings.js';
import type { PageEvidence } from '../src/page/findings/page-evidence.js';
import { shownAt } from '../src/page/history/history.js';
import { Recorder } from '../src/page/recorder/recorder.js';
import { RecordStore } from '../src/page/recorder/store.js';
import type { Observation } from '../src/page/requests/observation.js';
import { emptyLog, recordRequest, type RequestToServer } from '../src/page/requests/request-log.js';
import { isRedirect } from '../src/http/responses.js';
import type { SiteSettings } from '../src/settings/settings-for.js';
import { pushBounded } from '../src/text/collections.js';
import { cookiesOf } from './reach-server.js';

const keptPages = 20;

/** A recorder for one browser context. A test's report also tells of the pages that were left, so those are kept here. */
export class ContextRecord {
  readonly recorder: Recorder;
  /** Every request of every page, and the pages' own. */
  readonly all = emptyLog();
  /** The first page or call that each server of each host answered. */
  readonly firstAnswers = new Map<string, RequestToServer>();
  /** The hosts to which the context sends a route's header. */
  readonly routedHosts = new Set<string>();
  readonly #clock = new HurriedClock();
  readonly #urls = new Map<number, string>();
  readonly #left: PageEvidence[] = [];
  readonly #findings = new Map<Finding['kind'], Finding>();

  constructor(context: BrowserContext, settingsOf: (url: URL) => SiteSettings) {
    this.recorder = new Recorder({
      browser: 'chrome',
      store: new RecordStore(),
      clock: this.#clock,
      settingsOf,
      cookiesFor: (_tabId, url): Promise<StoredCookie[]> => cookiesOf(context, url),
      sendsRoute: (_tabId, host) => this.routedHosts.has(host),
      onObservation: (observation) => this.#count(observation),
    });
  }

  onNavigation(step: NavigationStep, details: NavigationDetails): void {
    const before = this.evidenceOf(details.tabId);
    this.#noteFindings(before);
    this.recorder.onNavigation(step, details);
    this.#urls.set(details.tabId, details.url);
    const { documentId, since } = this.evidenceOf(details.tabId).page;
    const isLeft = before.page.address && (before.page.documentId !== documentId || before.page.since !== since);
    if (isLeft) pushBounded(this.#left, before, keptPages);
  }

  evidenceOf(tabId: number): PageEvidence {
    const { records } = this.recorder;
    const documentId = shownAt(records.historyOf(tabId))?.documentId;
    const url = this.#urls.get(tabId) ?? '';
    return records.evidenceOf(tabId, { documentId, url, hasAccess: true, watchingSince: Infinity });
  }

  /** The pages that were left and those that are on screen, with the latest finding of each kind on any of them. */
  conclude(): { left: PageEvidence[]; shown: PageEvidence[]; findings: Finding[] } {
    this.#clock.hurry();
    const shown = [...this.#urls.keys()].map((tabId) => this.evidenceOf(tabId)).filter(({ page }) => page.address);
    for (const evidence of shown) this.#noteFindings(evidence);
    return { left: this.#left, shown, findings: [...this.#findings.values()] };
  }

  #noteFindings(evidence: PageEvidence): void {
    for (const finding of findingsOf(evidence)) this.#findings.set(finding.kind, finding);
  }

  #count(observation: Observation): void {
    const { origin, server, own, request } = observation;
    // A redirect shares its id with the request that follows it, and may be another server's.
    recordRequest(
      this.all,
      observation,
      isRedirect(request.status) ? { ...request, id: String(request.time) } : request,
    );
    const isAnswer = own && !request.cached && request.error === undefined;
    const key = `${origin} ${server ?? ''}`;
    if (isAnswer && ['main_frame', 'xmlhttprequest'].includes(request.type) && !this.firstAnswers.has(key))
      this.firstAnswers.set(key, { origin, server, request });
  }
}

/** Real time, but nobody's test is kept waiting for the recorder. */
class HurriedClock implements Clock {
  readonly #waiting = new Set<() => void>();

  now(): number {
    return Date.now();
  }

  after(milliseconds: number, work: () => void): void {
    const run = (): void => {
      if (this.#waiting.delete(run)) work();
    };
    this.#waiting.add(run);
    setTimeout(run, milliseconds).unref();
  }

  /** Does now what was waiting for its time. */
  hurry(): void {
    for (const run of [...this.#waiting]) run();
  }
}
