import type { Renaming } from '../../../src/affinity/former-names.js';
import { hostOf, routedTabOf, type Switch } from '../../../src/affinity/switches.js';
import type { Assignments } from '../../../src/capabilities/sets/catalogue.js';
import { forgetReadings } from '../../../src/page/recorder/forget.js';
import { type Scope, siteRecords } from '../../../src/page/recorder/store.js';
import { extensionKeys } from '../../storage/stored-records.js';
import { allSwitches } from './read.js';
import { recorder } from './recorder.js';
import { inForce, refreshSettings } from './settings.js';
import { store } from './store.js';

// The records that belong to no tab and no site.

export async function loadState(): Promise<void> {
  await Promise.all([store.load(), refreshSettings()]);
  // The browser restores its tabs while it starts, before the extension can see their requests.
  // Shown by restart.test.ts: "a tab restored with the browser".
  if (store.read(extensionKeys.watchingSince) === undefined) recordWatchingFromNow();
  if (store.read(extensionKeys.rules) === undefined) adoptRules();
}

/**
 * Brings what is stored in line with the rules in force, and says whether they have changed. A background that a change
 * woke never saw the earlier rules, so those are stored too.
 */
export function adoptRules(): boolean {
  const [before, { rules }] = [store.read(extensionKeys.rules), inForce()];
  if (!store.update(extensionKeys.rules, rules) || !before) return false;
  const kept = new Set(rules.map((rule) => JSON.stringify(rule)));
  for (const rule of before) if (!kept.has(JSON.stringify(rule))) forgetReadings(recorder.context, rule);
  for (const [key, memory] of store.entries(siteRecords.domain)) {
    store.update(key, { ...memory, ledger: memory.ledger.map((entry) => ({ ...entry, hasFormerName: true })) });
  }
  // A route's server has its name from the settings.
  recordSwitches(
    allSwitches().map((serverSwitch) => (serverSwitch.route ? serverSwitch : { ...serverSwitch, hasFormerName: true })),
  );
  return true;
}

export function renameSwitches(scope: Scope, renaming: Renaming): void {
  for (const serverSwitch of allSwitches()) {
    const isMeant =
      serverSwitch.hasFormerName &&
      hostOf(serverSwitch) === renaming.host &&
      serverSwitch.isPrivate === (scope === 'private');
    const server = isMeant ? renaming.names.get(serverSwitch.server) : undefined;
    if (server !== undefined) changeSwitch(serverSwitch, { server, hasFormerName: undefined });
  }
}

/** Pages from before now may have been hidden from the extension, rather than made by a service worker. */
export function recordWatchingFromNow(): void {
  store.write(extensionKeys.watchingSince, Date.now());
}

export function recordAssignments(assignments: Assignments): void {
  store.write(extensionKeys.assignments, assignments);
}

const maxSwitches = 100;

/** Stores the switches of every cookie jar, oldest first. */
export function recordSwitches(switches: readonly Switch[]): void {
  const before = allSwitches();
  store.update(extensionKeys.switches, switches.length > 0 ? switches.slice(-maxSwitches) : undefined);
  // The toolbar shows a route's header.
  const routedTabs = new Set([...before, ...switches].flatMap((serverSwitch) => routedTabOf(serverSwitch) ?? []));
  for (const tabId of routedTabs) recorder.context.announce({ kind: 'page', tabId });
}

export function changeSwitch(serverSwitch: Switch, change: Partial<Switch>): void {
  recordSwitches(allSwitches().map((other) => (other === serverSwitch ? { ...serverSwitch, ...change } : other)));
}
