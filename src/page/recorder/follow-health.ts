import { isOnHost } from '../../affinity/ledger.js';
import { keptPath, webUrl } from '../../http/addresses.js';
import { whyNotSent } from '../../http/cookies.js';
import { type RequestHost, splitRequestUrl } from '../../http/domains.js';
import { headerValue } from '../../http/headers.js';
import { mask } from '../../http/secrets.js';
import { isSteady } from '../../text/collections.js';
import { oncePerBurst } from '../clock.js';
import { contrastsOf } from '../contrast/find-contrasts.js';
import { addStep, deletesCookie, isPageOrCall, isWrite, kindOfPath, type Step } from '../contrast/steps.js';
import { symptomOf } from '../contrast/symptoms.js';
import { toStep } from '../contrast/to-step.js';
import type { NamedExchange } from '../events/name-exchange.js';
import type { RequestDetails } from '../events/quirks.js';
import { emptyHealth, type HostHealth, isRecent, recordCalledHost, recordOutcome } from '../health/health-record.js';
import { droppedCall, hadHung, isHeldOpen, usualTime, wasLeaving } from '../health/no-answer.js';
import { type WaitingCall, WaitingCalls } from '../health/waiting-calls.js';
import { shownAt } from '../history/history.js';
import type { Observation } from '../requests/observation.js';
import { isFailure } from '../requests/request-log.js';
import type { RecorderContext } from './context.js';
import { ownerOf } from './request-owner.js';
import type { SiteKeeper } from './site-keeper.js';
import { recordKeys, type Scope } from './store.js';

const gatherMilliseconds = 300;
/** Long enough to hear of the navigation or the next call that explains a cancellation. */
const explanationMilliseconds = 700;
const maxListedCalls = 50;
const stepsAfterUpload = 8;
/** A request that is still waiting counts as hung from then on. */
const hangMilliseconds = 15_000;
const toldEachMilliseconds = 5000;

/** Keeps how each server has fared, and which calls are still waiting for one. */
export class HealthFollower {
  readonly calls: WaitingCalls;
  readonly #wasWell = new WeakMap<HostHealth, boolean>();
  readonly #judgeSoon: (health: HostHealth) => void;
  #ticks = 0;

  constructor(
    private readonly context: RecorderContext,
    private readonly sites: SiteKeeper,
  ) {
    this.calls = new WaitingCalls(context.clock, (waiting) => this.showWaiting(waiting));
    this.#judgeSoon = oncePerBurst(context.clock, gatherMilliseconds, (health) => this.#judge(health));
  }

  /** Runs for every page, and every request of a page to its own site. A host that has named no server gets no record. */
  add(scope: Scope, page: RequestHost, named: NamedExchange, observation: Observation, pageServer?: string): void {
    const { host, origin, server, allTried } = observation;
    const key = recordKeys.health(scope, host);
    const known = this.context.store.read(key);
    if (!known && server === undefined && allTried === undefined) return;
    const health = known ?? emptyHealth(origin);
    recordOutcome(health, observation);
    this.#addStep(health, named, observation, pageServer);
    this.sites.keep(key, health, true);
    if (page.host !== host) this.#noteCalledHost(scope, page, host);
    this.#judgeSoon(health);
  }

  /** Changes a host's record by what a check or a survey has found. */
  change(scope: Scope, page: URL, { host, origin }: URL, change: (health: HostHealth) => void): void {
    const { store, clock, settingsOf } = this.context;
    if (settingsOf(new URL(origin)).ignored) return;
    const key = recordKeys.health(scope, host);
    const health = store.read(key) ?? emptyHealth(origin);
    change(health);
    this.#wasWell.set(health, false);
    this.sites.keep(key, Object.assign(health, { changedAt: clock.now() }), false);
    if (page.host !== host) this.#noteCalledHost(scope, page, host);
    this.#judgeSoon(health);
  }

  /** Calls `report`, a moment later, if this is the cancellation of a call that its page gave up waiting for. */
  whenHung(details: RequestDetails, report: () => void): void {
    const { records, clock } = this.context;
    const target = splitRequestUrl(details.url);
    const call = target && droppedCall(details, target.path);
    if (!call) return;
    clock.after(explanationMilliseconds, () => {
      const owner = ownerOf(records, details);
      const scope = owner && records.scopeOf(owner.tabId);
      if (!scope) return;
      const history = records.historyOf(owner.tabId);
      if (shownAt(history)?.documentId !== owner.documentId || wasLeaving(history, details.timeStamp)) return;
      const steps = records.healthFor(scope, target.site.host)[0]?.steps ?? [];
      if (hadHung({ ...call, nextUrl: this.calls.nextUrl(details) }, steps)) report();
    });
  }

  /** The server that a request without a response was pinned to. */
  pinOf(scope: Scope, { url }: RequestDetails, sent: RequestDetails | undefined): string | undefined {
    const address = webUrl(url);
    if (!address || (sent?.requestHeaders && headerValue(sent.requestHeaders, 'cookie') === '')) return undefined;
    const pins = this.context.records
      .domainMemoryOf(scope, address)
      .ledger.filter((entry) => entry.hold?.isProven && isOnHost(entry, address.host))
      .filter(({ attributes }) => !attributes || !whyNotSent(attributes, address));
    return isSteady(pins, ({ leadsTo }) => leadsTo) ? pins[0]?.leadsTo : undefined;
  }

  /** Replaces every tab's list of the pages and calls that are waiting. */
  showWaiting(waiting: RequestDetails[]): void {
    const { records, store, announce } = this.context;
    const calls = waiting.slice(-maxListedCalls).flatMap((details) => this.#listed(details) ?? []);
    // The browser stops a background that does nothing for 30 s, and the call's start would be lost. A write counts.
    // See https://developer.chrome.com/blog/longer-esw-lifetimes.
    const staysAwake = waiting.some(({ url }) => !isHeldOpen(url)) && ++this.#ticks % 10 === 0;
    for (const tabId of records.tabIds()) {
      const key = recordKeys.waiting(tabId);
      const own = calls.flatMap((listed) => (listed.tabId === tabId ? listed.call : []));
      const hasHang = [...own, ...(store.read(key) ?? [])].some(({ hang }) => hang);
      if (store.update(key, own.length > 0 ? own : undefined)) {
        if (hasHang) announce({ kind: 'requests', tabId });
      } else if (staysAwake && own.length > 0) store.write(key, own);
    }
  }

  /** Puts out every mark of this host's pages. */
  clear(scope: Scope, host: string): void {
    const { store, records, clock, announce } = this.context;
    for (const health of records.healthFor(scope, host)) {
      Object.assign(health, { servers: [], steps: [], surveyed: undefined, checked: undefined });
      store.write(recordKeys.health(scope, new URL(health.origin).host), health);
    }
    this.sites.changeSite(scope, host, { clearedAt: clock.now() });
    announce({ kind: 'everyTab' });
  }

  /**
   * A page has hundreds of pictures and scripts, so one that worked is a step only where its kind has also failed,
   * where it may be what the user has just uploaded, or where it deleted a cookie.
   */
  #addStep({ steps }: HostHealth, named: NamedExchange, observation: Observation, pageServer?: string): void {
    const { request } = observation;
    if (request.method === 'OPTIONS' || (request.cached && !observation.isRevalidated)) return;
    if (request.error !== undefined) {
      // The browser says only afterwards that it has withheld a response.
      const step =
        request.fault && steps.findLast(({ path, server }) => path === request.path && server === observation.server);
      if (step) Object.assign(step, request);
      return;
    }
    const isRival = (step: Step): boolean =>
      step.type === request.type && symptomOf(step) !== undefined && kindOfPath(step.path) === kindOfPath(request.path);
    const mayBeUpload = request.type === 'image' && steps.slice(-stepsAfterUpload).some(isWrite);
    const isTelling = isPageOrCall(request) || isFailure(request) || mayBeUpload || steps.some(isRival);
    if (!isTelling && headerValue(named.headers, 'set-cookie') === '') return;
    const step = toStep(named, observation, pageServer);
    if (!isTelling && !deletesCookie(step)) return;
    // After a proxy's retry, most of the time is another server's.
    if (observation.allTried) step.milliseconds = undefined;
    if (step.to?.startsWith('/') === false && this.context.settingsOf(new URL(`https://${step.to}`)).ignored)
      step.to = mask;
    addStep(steps, step);
  }

  #listed(details: RequestDetails): { tabId: number; call: WaitingCall } | undefined {
    const { records, settingsOf, clock } = this.context;
    const { method, type, url, timeStamp: since } = details;
    const [owner, target] = [ownerOf(records, details), splitRequestUrl(url)];
    const scope = owner && records.scopeOf(owner.tabId);
    if (!scope || !target || (type !== 'main_frame' && target.site.domain !== owner.page?.domain)) return undefined;
    if ([target.site, owner.page].some((site) => site && settingsOf(site.url).ignored)) return undefined;

    const { host, origin } = target.site;
    const call: WaitingCall = {
      documentId: owner.documentId ?? '',
      host,
      origin,
      method,
      type,
      path: keptPath(target.path),
      since,
    };
    const waited = clock.now() - since;
    if (waited < hangMilliseconds || isHeldOpen(url)) return { tabId: owner.tabId, call };
    const usual = usualTime(call, records.healthFor(scope, host)[0]?.steps ?? []);
    const isSure = usual !== undefined || type === 'main_frame' || isWrite(call);
    const hang = {
      waited: waited - (waited % toldEachMilliseconds),
      isSure,
      pinnedTo: this.pinOf(scope, details, details),
    };
    return { tabId: owner.tabId, call: waited > 2 * (usual ?? 0) ? { ...call, hang } : call };
  }

  #noteCalledHost(scope: Scope, page: Pick<URL, 'host' | 'origin'>, host: string): void {
    const { store, clock } = this.context;
    const key = recordKeys.health(scope, page.host);
    const health = store.read(key) ?? { ...emptyHealth(page.origin), changedAt: clock.now() };
    if (recordCalledHost(health, host)) this.sites.keep(key, health, true);
  }

  /** A healthy site costs no paint. */
  #judge(health: HostHealth): void {
    const now = this.context.clock.now();
    const hasFailed = health.servers.some(({ lastFailure }) => lastFailure && isRecent(lastFailure.time, now));
    const isWell = !hasFailed && contrastsOf(health, now).length === 0;
    // A background that has just woken does not know what the last one painted.
    const wasWell = this.#wasWell.get(health) ?? health.steps.every(({ time }) => time >= this.context.run);
    this.#wasWell.set(health, isWell);
    if (!isWell || !wasWell) this.#announceToTabs(health);
  }

  #announceToTabs(health: HostHealth): void {
    const { records, announce } = this.context;
    for (const tabId of records.tabIds()) {
      const [scope, page] = [records.scopeOf(tabId), records.shownAddress(tabId)];
      if (scope && records.healthFor(scope, page?.host).includes(health)) announce({ kind: 'requests', tabId });
    }
  }
}
