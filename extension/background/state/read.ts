// Every way to read the background's state, and none to write it. The toolbar may import only this file of the state.
import type { Assignments } from '../../../src/capabilities/sets/assignments.js';
import {
  findDetection,
  type CachedDetection,
  type DetectionQuery,
} from '../../../src/capabilities/sets/cached-detection.js';
import type { RequestLog } from '../../../src/requests/request-log.js';
import { emptySite, type SiteMemory } from '../../../src/sites/site-memory.js';
import type { Switch } from '../../../src/switching/switches.js';
import type { TabHistory } from '../../../src/tabs/facts.js';
import { viewPage, type PageView } from '../../../src/tabs/view-page.js';
import type { SettingsOf } from '../../../src/tabs/view-response.js';
import type { OnSite } from '../../messages.js';
import { readScreen } from '../../read-screen.js';
import { sessionKeys, type Scope } from '../../storage/session-keys.js';
import { t } from '../../ui/t.js';
import { session } from './session.js';
import { settingsOf } from './settings.js';

export type { Change } from './changes.js';
export { settingsOf };

export function knownTabs(): number[] {
  return session.tabIds();
}

export function historyOf(tabId: number): TabHistory {
  return session.read(sessionKeys.history(tabId)) ?? [];
}

/** Undefined for a tab that has closed, or that the background has not yet looked at. */
export function scopeOf(tabId: number): Scope | undefined {
  return session.read(sessionKeys.scope(tabId));
}

export function requestsOf(tabId: number, documentId: string | undefined): RequestLog | undefined {
  return documentId === undefined ? undefined : session.read(sessionKeys.requests(tabId, documentId));
}

export function switchesOf(tabId: number): Switch[] {
  return session.read(sessionKeys.switches(tabId)) ?? [];
}

export function siteOf(scope: Scope, host: string): SiteMemory {
  return { ...emptySite, ...session.read(sessionKeys.site(scope, host)) };
}

/** The settings, with what each site has shown in this scope. Whatever shows a name reads responses through this. */
export function settingsIn(scope: Scope | undefined): SettingsOf {
  return (url) => ({ ...settingsOf(url), observed: scope && session.read(sessionKeys.observations(scope, url)) });
}

export function setAssignments(): Assignments | undefined {
  return session.read(sessionKeys.assignments);
}

/** This tab's detection of such a request, or else another tab's. Private and ordinary tabs never share one. */
export function detectionFor(tabId: number, query: DetectionQuery): CachedDetection | undefined {
  for (const other of [tabId, ...knownTabs()]) {
    const found =
      scopeOf(other) === scopeOf(tabId) && findDetection(session.read(sessionKeys.detections(other)), query);
    if (found) return found;
  }
  return undefined;
}

/** Asks the browser which document the tab shows, and looks that one up in the tab's history. */
export async function viewTab(tabId: number): Promise<PageView> {
  const screen = await readScreen(tabId, session.read(sessionKeys.watchingSince));
  return viewPage(historyOf(tabId), screen, settingsIn(scopeOf(tabId)));
}

/** Refuses where the tab has moved on, so that a click never acts on another site. */
export async function viewSite({ tabId, origin }: OnSite): Promise<{ page: PageView; address: URL; scope: Scope }> {
  const page = await viewTab(tabId);
  const scope = scopeOf(tabId);
  if (!scope || page.address?.origin !== origin) throw new Error(t('tabMovedOn'));
  return { page, address: page.address, scope };
}
