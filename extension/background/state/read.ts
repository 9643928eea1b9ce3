// Every way to read the background's state, and none to write it. The toolbar may import only this file of the state.
import { type HeaderSwitch, sendsHeader, type Switch } from '../../../src/affinity/switches.js';
import {
  type CachedDetection,
  type DetectionQuery,
  findDetection,
} from '../../../src/capabilities/sets/cached-detection.js';
import type { Assignments } from '../../../src/capabilities/sets/catalogue.js';
import { webUrl } from '../../../src/http/addresses.js';
import type { PageEvidence } from '../../../src/page/findings/page-evidence.js';
import { type HostHealth, recordsFor } from '../../../src/page/health/health-record.js';
import type { TabHistory } from '../../../src/page/history/facts.js';
import { shownAt } from '../../../src/page/history/history.js';
import type { RequestLog } from '../../../src/page/requests/request-log.js';
import {
  type DomainMemory,
  emptyDomain,
  emptySite,
  type SettingsOf,
  type SiteMemory,
} from '../../../src/page/site-memory.js';
import { type PageView, viewPage } from '../../../src/page/view-page.js';
import type { TabSurvey } from '../../../src/survey/tab/tab-survey.js';
import type { OnSite } from '../../messages.js';
import { gatherEvidence, readScreen } from '../../read-page.js';
import { partsOfKey, type Scope, type SessionKey, sessionKeys } from '../../storage/session-keys.js';
import { t } from '../../ui/t.js';
import { session } from './session.js';
import { settingsOf } from './settings.js';

export type { StateChange } from './changes.js';
export { settingsOf };

export function knownTabs(): number[] {
  return session.tabIds();
}

export function historyOf(tabId: number): TabHistory {
  return session.read(sessionKeys.history(tabId)) ?? [];
}

/** The web address of the document that the tab's history has on screen. */
export function shownAddress(tabId: number): URL | undefined {
  return webUrl(shownAt(historyOf(tabId))?.url ?? '');
}

export function hasPrivateTab(): boolean {
  return knownTabs().some((tabId) => scopeOf(tabId) === 'private');
}

/** Undefined for a tab that has closed, or that the background has not yet looked at. */
export function scopeOf(tabId: number): Scope | undefined {
  return session.read(sessionKeys.scope(tabId));
}

export function requestsOf(tabId: number, documentId: string | undefined): RequestLog | undefined {
  return documentId === undefined ? undefined : session.read(sessionKeys.requests(tabId, documentId));
}

export function allSwitches(): Switch[] {
  return session.read(sessionKeys.switches) ?? [];
}

/** Those for which this tab sends a header. */
export function switchesOf(tabId: number): HeaderSwitch[] {
  return allSwitches()
    .filter(sendsHeader)
    .filter((made) => made.tabId === tabId);
}

export function siteOf(scope: Scope, host: string): SiteMemory {
  return session.read(sessionKeys.site(scope, host)) ?? emptySite;
}

/** The hosts whose record of one kind passes a test. */
export function hostsWhere<Value>(kind: SessionKey<Value>, isMeant: (record: Value) => unknown): string[] {
  return session.entries(kind).flatMap(([key, record]) => (isMeant(record) ? partsOfKey(key).host : []));
}

/** The records that speak for a page on this host. */
export function healthFor(scope: Scope, host: string | undefined): HostHealth[] {
  return recordsFor(host, (each) => session.read(sessionKeys.health(scope, each)));
}

export function domainMemoryOf(scope: Scope | undefined, address: URL): DomainMemory {
  return (scope && session.read(sessionKeys.domain(scope, address))) ?? emptyDomain;
}

export function surveyOf(tabId: number): TabSurvey | undefined {
  return session.read(sessionKeys.survey(tabId));
}

export function detectionsOf(tabId: number): CachedDetection[] {
  return session.read(sessionKeys.detections(tabId)) ?? [];
}

/** For the popup, when `storage.session` could not take them. */
export function readRecords(keys: string[]): { records: Record<string, unknown>; problem?: string } {
  return { records: Object.fromEntries(keys.map((key) => [key, session.read(key)])), problem: session.problem };
}

/** The settings, with what each site has shown in this scope. Whatever shows a name reads responses through this. */
export function settingsIn(scope: Scope | undefined): SettingsOf {
  return (url) => ({ ...settingsOf(url), observed: domainMemoryOf(scope, url) });
}

export function setAssignments(): Assignments | undefined {
  return session.read(sessionKeys.assignments);
}

/** This tab's detection of such a request, or else another tab's. Private and ordinary tabs never share one. */
export function detectionFor(tabId: number, query: DetectionQuery): CachedDetection | undefined {
  for (const other of [tabId, ...knownTabs()]) {
    const found = scopeOf(other) === scopeOf(tabId) && findDetection(detectionsOf(other), query);
    if (found) return found;
  }
  return undefined;
}

/** Asks the browser which document the tab shows, and looks that one up in the tab's history. */
export async function viewTab(tabId: number): Promise<PageView> {
  const screen = await readScreen(tabId, session.read(sessionKeys.watchingSince));
  return viewPage(historyOf(tabId), screen, settingsIn(scopeOf(tabId)));
}

/** All that the toolbar shows of a page. */
export function evidenceOf(tabId: number, scope: Scope, page: PageView): PageEvidence {
  return gatherEvidence((key) => session.read(key), { tabId, scope, page, settingsOf: settingsIn(scope) });
}

/** Refuses where the tab has moved on, so that a click never acts on another site. */
export async function viewSite({ tabId, origin }: OnSite): Promise<{ page: PageView; address: URL; scope: Scope }> {
  const page = await viewTab(tabId);
  const scope = scopeOf(tabId);
  if (!scope || page.address?.origin !== origin) throw new Error(t('tabMovedOn'));
  return { page, address: page.address, scope };
}
