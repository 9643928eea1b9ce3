import { keptPath } from '../../http/addresses.js';
import { type RequestHost, splitRequestUrl } from '../../http/domains.js';
import { oncePerBurst } from '../clock.js';
import type { RequestDetails } from '../events/quirks.js';
import { emptyHealth, type HostHealth, recordCalledHost, recordOutcome } from '../health/health-record.js';
import { droppedCall, hadHung, isHeldOpen, wasLeaving } from '../health/no-answer.js';
import { hasSickServer } from '../health/summarise-health.js';
import { type WaitingCall, WaitingCalls } from '../health/waiting-calls.js';
import { shownAt } from '../history/history.js';
import type { Observation } from '../requests/observation.js';
import type { RecorderContext } from './context.js';
import { ownerOf } from './request-owner.js';
import type { SiteKeeper } from './site-keeper.js';
import { recordKeys, type Scope, siteRecords } from './store.js';

const gatherMilliseconds = 300;
/** Long enough to hear of the navigation or the next call that explains a cancellation. */
const explanationMilliseconds = 700;
const maxListedCalls = 50;

/** Keeps how each server has fared, and which calls are still waiting for one. */
export class HealthFollower {
  readonly calls: WaitingCalls;
  /** The records that were last found to have no sick server. */
  readonly #well = new WeakSet<HostHealth>();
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
  add(scope: Scope, page: RequestHost, observation: Observation): void {
    const { host, origin, server, allTried } = observation;
    const key = recordKeys.health(scope, host);
    const known = this.context.store.read(key);
    if (!known && server === undefined && allTried === undefined) return;
    const health = known ?? emptyHealth(origin);
    recordOutcome(health, observation);
    this.sites.keep(key, health, true);
    if (page.host !== host) this.#noteCalledHost(scope, page, host);
    if (!known) this.#well.add(health);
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
      const answers = records.healthFor(scope, target.site.host)[0]?.timings ?? [];
      if (hadHung({ ...call, nextUrl: this.calls.nextUrl(details) }, answers)) report();
    });
  }

  /** Replaces every tab's list of waiting calls. */
  showWaiting(waiting: RequestDetails[]): void {
    const { records, store, settingsOf } = this.context;
    const byTab = new Map<number, WaitingCall[]>();
    let mayHang = false;
    for (const details of waiting.slice(-maxListedCalls)) {
      const [owner, target] = [ownerOf(records, details), splitRequestUrl(details.url)];
      if (!owner?.page || target?.site.domain !== owner.page.domain) continue;
      if (settingsOf(target.site.url).ignored || settingsOf(owner.page.url).ignored) continue;
      const { tabId, documentId = '' } = owner;
      const { method, timeStamp: since } = details;
      const call = { documentId, host: target.site.host, method, path: keptPath(target.path), since };
      byTab.set(tabId, [...(byTab.get(tabId) ?? []), call]);
      mayHang ||= !isHeldOpen(details.url);
    }
    // The browser stops a background that does nothing for 30 s, and the call's start would be lost. A write counts.
    const staysAwake = mayHang && ++this.#ticks % 10 === 0;
    for (const tabId of records.tabIds()) {
      const [key, calls] = [recordKeys.waiting(tabId), byTab.get(tabId)];
      if (calls && staysAwake) store.write(key, calls);
      else store.update(key, calls);
    }
  }

  /** Lets go of the failures that are no longer recent. */
  age(): void {
    const { store } = this.context;
    for (const [key, health] of store.entries(siteRecords.health)) {
      if (this.#well.has(health)) continue;
      // An open popup hears only of a record that differs.
      store.write(key, Object.assign(health, { changedAt: health.changedAt + 1 }));
      this.#judge(health);
    }
  }

  clear(scope: Scope, host: string): void {
    const { store, records } = this.context;
    for (const health of records.healthFor(scope, host)) {
      Object.assign(health, { servers: [], timings: [] });
      store.write(recordKeys.health(scope, new URL(health.origin).host), health);
      this.#announceToTabs(health);
    }
  }

  #noteCalledHost(scope: Scope, page: RequestHost, host: string): void {
    const { store, clock } = this.context;
    const key = recordKeys.health(scope, page.host);
    const health = store.read(key) ?? { ...emptyHealth(page.origin), changedAt: clock.now() };
    if (recordCalledHost(health, host)) this.sites.keep(key, health, true);
  }

  /** A healthy site costs no paint. */
  #judge(health: HostHealth): void {
    if (hasSickServer(health, this.context.clock.now())) {
      this.#well.delete(health);
      this.context.announce({ kind: 'sickServer' });
    } else if (this.#well.has(health)) return;
    else this.#well.add(health);
    this.#announceToTabs(health);
  }

  #announceToTabs(health: HostHealth): void {
    const { records, announce } = this.context;
    for (const tabId of records.tabIds()) {
      const [scope, page] = [records.scopeOf(tabId), records.shownAddress(tabId)];
      if (scope && records.healthFor(scope, page?.host).includes(health)) announce({ kind: 'requests', tabId });
    }
  }
}
