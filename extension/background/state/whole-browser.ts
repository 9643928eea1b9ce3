import { type Renaming, withRenaming } from '../../../src/affinity/former-names.js';
import { hostOf, routedTabOf, type Switch } from '../../../src/affinity/switches.js';
import type { Assignments } from '../../../src/capabilities/sets/catalogue.js';
import { type Scope, sessionKeys, siteRecords } from '../../storage/session-keys.js';
import { announce } from './changes.js';
import { forgetReadings } from './forget.js';
import { allSwitches } from './read.js';
import { session } from './session.js';
import { inForce, refreshSettings } from './settings.js';
import { changeLedger } from './sites.js';

// The records that belong to no tab and no site.

export async function loadState(): Promise<void> {
  await Promise.all([session.load(), refreshSettings()]);
  // The browser restores its tabs while it starts, before the extension can see their requests.
  if (session.read(sessionKeys.watchingSince) === undefined) recordWatchingFromNow();
  if (session.read(sessionKeys.rules) === undefined) adoptRules();
}

/**
 * Brings what is stored in line with the rules in force, and says whether they have changed. A background that a change
 * woke never saw the earlier rules, so those are stored too.
 */
export function adoptRules(): boolean {
  const [before, { rules }] = [session.read(sessionKeys.rules), inForce()];
  if (!session.update(sessionKeys.rules, rules) || !before) return false;
  const kept = new Set(rules.map((rule) => JSON.stringify(rule)));
  before.filter((rule) => !kept.has(JSON.stringify(rule))).forEach(forgetReadings);
  for (const [key, memory] of session.entries(siteRecords.domain)) {
    session.update(key, { ...memory, ledger: memory.ledger.map((entry) => ({ ...entry, hasFormerName: true })) });
  }
  // A route's server has its name from the settings.
  recordSwitches(allSwitches().map((made) => (made.route ? made : { ...made, hasFormerName: true })));
  return true;
}

export function recordRenaming(scope: Scope, address: URL, renaming: Renaming): void {
  changeLedger(scope, address, (ledger) => withRenaming(ledger, renaming));
  for (const made of allSwitches()) {
    const isMeant = made.hasFormerName && hostOf(made) === renaming.host && made.isPrivate === (scope === 'private');
    const server = isMeant ? renaming.names.get(made.server) : undefined;
    if (server !== undefined) changeSwitch(made, { server, hasFormerName: undefined });
  }
}

/** Pages from before now may have been hidden from the extension, rather than made by a service worker. */
export function recordWatchingFromNow(): void {
  session.write(sessionKeys.watchingSince, Date.now());
}

export function recordAssignments(assignments: Assignments): void {
  session.write(sessionKeys.assignments, assignments);
}

const maxSwitches = 100;

/** Stores the switches of every cookie jar, oldest first. */
export function recordSwitches(switches: readonly Switch[]): void {
  const before = allSwitches();
  session.update(sessionKeys.switches, switches.length > 0 ? switches.slice(-maxSwitches) : undefined);
  // The toolbar shows a route's header.
  const routedTabs = new Set([...before, ...switches].flatMap((made) => routedTabOf(made) ?? []));
  for (const tabId of routedTabs) announce({ kind: 'page', tabId });
}

export function changeSwitch(made: Switch, change: Partial<Switch>): void {
  recordSwitches(allSwitches().map((other) => (other === made ? { ...made, ...change } : other)));
}
