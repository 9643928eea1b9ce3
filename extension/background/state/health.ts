import browser from 'webextension-polyfill';
import type { RequestHost } from '../../../src/http/domains.js';
import { oncePerBurst } from '../../../src/page/events/batch-events.js';
import {
  emptyHealth,
  type HostHealth,
  type Outcome,
  recordCalledHost,
  recordOutcome,
} from '../../../src/page/health/health-record.js';
import { hasSickServer } from '../../../src/page/health/summarise-health.js';
import type { WaitingCall } from '../../../src/page/health/waiting-calls.js';
import type { OnSite } from '../../messages.js';
import { type Scope, sessionKeys, siteRecords } from '../../storage/session-keys.js';
import { announce } from './changes.js';
import { healthFor, knownTabs, scopeOf, shownAddress, viewSite } from './read.js';
import { session } from './session.js';
import { keepRecord } from './sites.js';

/** Goes off each minute while a server is sick, so that the toolbar lets go of what has left the window. */
export const healthAlarm = 'health';

const gatherMilliseconds = 300;

/** The records that were last found to have no sick server. */
const wellRecords = new WeakSet<HostHealth>();

/** Runs for every request of a page to its own site. A site that has never named a server gets no record. */
export function recordHealth(scope: Scope, site: RequestHost, page: RequestHost, outcome: Outcome): void {
  const key = sessionKeys.health(scope, site.host);
  const known = session.read(key);
  if (!known && outcome.server === undefined && outcome.tried === undefined) return;
  const health = known ?? emptyHealth(site.origin);
  const wasFarm = health.isFarm;
  recordOutcome(health, outcome);
  keepRecord(key, health, true);
  if (page.host !== site.host) noteCalledHost(scope, page, site.host);
  if (!known) wellRecords.add(health);
  if (health.isFarm && !wasFarm) announce({ kind: 'watchedHosts' });

  judgeSoon(health);
}

function noteCalledHost(scope: Scope, page: RequestHost, host: string): void {
  const key = sessionKeys.health(scope, page.host);
  const health = session.read(key) ?? { ...emptyHealth(page.origin), changedAt: Date.now() };
  if (recordCalledHost(health, host)) keepRecord(key, health, true);
}

const judgeSoon = oncePerBurst(gatherMilliseconds, judgeHealth);

/** A healthy site costs no paint. */
function judgeHealth(health: HostHealth): void {
  if (hasSickServer(health)) {
    wellRecords.delete(health);
    void browser.alarms.create(healthAlarm, { delayInMinutes: 1 });
  } else if (wellRecords.has(health)) return;
  else wellRecords.add(health);
  announceToTabs(health);
}

function announceToTabs(health: HostHealth): void {
  for (const tabId of knownTabs()) {
    const [scope, page] = [scopeOf(tabId), shownAddress(tabId)];
    if (scope && healthFor(scope, page?.host).includes(health)) announce({ kind: 'requests', tabId });
  }
}

export function ageHealth(): void {
  for (const [key, health] of session.entries(siteRecords.health)) {
    if (wellRecords.has(health)) continue;
    // An open popup hears only of a record that differs.
    session.write(key, Object.assign(health, { changedAt: health.changedAt + 1 }));
    judgeHealth(health);
  }
}

export async function clearHealth(order: OnSite): Promise<void> {
  const { scope, address } = await viewSite(order);
  for (const health of healthFor(scope, address.host)) {
    Object.assign(health, { servers: [], timings: [] });
    session.write(sessionKeys.health(scope, new URL(health.origin).host), health);
    announceToTabs(health);
  }
}

/** Replaces every tab's list of waiting calls. A list that has not changed is written again only if `isDue`. */
export function recordWaiting(byTab: ReadonlyMap<number, WaitingCall[]>, isDue = false): void {
  for (const tabId of knownTabs()) {
    const [key, calls] = [sessionKeys.waiting(tabId), byTab.get(tabId)];
    if (calls && isDue) session.write(key, calls);
    else session.update(key, calls);
  }
}
