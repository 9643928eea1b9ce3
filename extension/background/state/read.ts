// Every way to read the background's state, and none to write it. The toolbar may import only this file of the state.
import { type HeaderSwitch, sendsHeader, type Switch } from '../../../src/affinity/switches.js';
import {
  type CachedDetection,
  type DetectionQuery,
  findDetection,
} from '../../../src/capabilities/sets/cached-detection.js';
import type { Assignments } from '../../../src/capabilities/sets/catalogue.js';
import type { PageEvidence } from '../../../src/page/findings/page-evidence.js';
import type { Scope } from '../../../src/page/recorder/store.js';
import type { PageView, Screen } from '../../../src/page/view-page.js';
import type { TabSurvey } from '../../../src/survey/tab/tab-survey.js';
import type { OnSite } from '../../messages.js';
import { readScreen } from '../../read-screen.js';
import { extensionKeys } from '../../storage/stored-records.js';
import { t } from '../../ui/t.js';
import { recorder } from './recorder.js';
import { store } from './store.js';

export { settingsOf } from './settings.js';

export const { records } = recorder;
/** Goes off each minute while a tab has a mark, which ends with time. */
export const markAlarm = 'health';
/** When this background started. */
export const startedAt = recorder.context.run;

export function allSwitches(): Switch[] {
  return store.read(extensionKeys.switches) ?? [];
}

/** Those for which this tab sends a header. */
export function switchesOf(tabId: number): HeaderSwitch[] {
  return allSwitches()
    .filter(sendsHeader)
    .filter((serverSwitch) => serverSwitch.tabId === tabId);
}

export function surveyOf(tabId: number): TabSurvey | undefined {
  return store.read(extensionKeys.survey(tabId));
}

export function detectionsOf(tabId: number): CachedDetection[] {
  return store.read(extensionKeys.detections(tabId)) ?? [];
}

/** For the popup, when `storage.session` could not take them. */
export function readRecords(keys: string[]): { records: Record<string, unknown>; problem?: string } {
  return { records: Object.fromEntries(keys.map((key) => [key, store.read(key)])), problem: store.problem };
}

export function setAssignments(): Assignments | undefined {
  return store.read(extensionKeys.assignments);
}

/** This tab's detection of such a request, or else another tab's. Private and ordinary tabs never share one. */
export function detectionFor(tabId: number, query: DetectionQuery): CachedDetection | undefined {
  for (const other of [tabId, ...records.tabIds()]) {
    const found = records.scopeOf(other) === records.scopeOf(tabId) && findDetection(detectionsOf(other), query);
    if (found) return found;
  }
  return undefined;
}

/** Asks the browser which document the tab shows, and looks that one up in the tab's history. */
export async function viewTab(tabId: number): Promise<PageView> {
  return records.pageOf(tabId, await screenOf(tabId));
}

/** The same, with all else that is known of that page. */
export async function evidenceOf(tabId: number): Promise<PageEvidence> {
  return records.evidenceOf(tabId, await screenOf(tabId));
}

function screenOf(tabId: number): Promise<Screen> {
  return readScreen(tabId, store.read(extensionKeys.watchingSince));
}

/** Refuses where the tab has moved on, so that a click never acts on another site. */
export async function viewSite({ tabId, origin }: OnSite): Promise<{ page: PageView; address: URL; scope: Scope }> {
  const page = await viewTab(tabId);
  const scope = records.scopeOf(tabId);
  if (!scope || page.address?.origin !== origin) throw new Error(t('tabMovedOn'));
  return { page, address: page.address, scope };
}
