import { isOnHost, type Ledger } from '../../../src/affinity/ledger.js';
import { addToRoster, type Roster } from '../../../src/origin/labels/roster.js';
import { type NamedResponse, observe } from '../../../src/origin/observations.js';
import type { DomainMemory, SiteMemory } from '../../../src/page/site-memory.js';
import {
  keysOfSite,
  partsOfKey,
  type Scope,
  type SessionKey,
  sessionKeys,
  siteRecords,
} from '../../storage/session-keys.js';
import { announce } from './changes.js';
import { domainMemoryOf, healthFor, knownTabs, scopeOf, shownAddress, siteOf } from './read.js';
import { session } from './session.js';
import { settingsOf } from './settings.js';

const maxRecords: Record<keyof typeof siteRecords, number> = { site: 300, domain: 300, health: 40, sessions: 20 };

/** Stores a record about a site. A new one takes the place of the oldest of its kind, once there are enough. */
export function keepRecord<Value extends { changedAt: number }>(
  key: SessionKey<Value>,
  value: Value,
  canWait: boolean,
): void {
  const isNew = session.read(key) === undefined;
  session.write(key, value, canWait);
  if (isNew) forgetOldest(partsOfKey(key).kind);
}

/** Writes only where something is new, so most pages and requests cost nothing here. */
export function changeSite(
  scope: Scope,
  host: string,
  change: (site: SiteMemory) => Partial<SiteMemory>,
  canWait = false,
): void {
  const before = siteOf(scope, host);
  const after = { ...before, ...change(before) };
  const differs = (field: string): boolean => after[field as keyof SiteMemory] !== before[field as keyof SiteMemory];
  if (!Object.keys(after).some(differs)) return;

  keepRecord(sessionKeys.site(scope, host), { ...after, changedAt: Date.now() }, canWait);
  if (['watched', 'pinned', 'hasSessions', 'followed'].some(differs)) announce({ kind: 'watchedHosts' });
  if (hasRelabelled(before.roster, after.roster)) announce({ kind: 'labels' });
}

function hasRelabelled(before: Roster, after: Roster): boolean {
  if (before === after) return false;
  const labels = new Map(after.filter(({ label }) => label !== undefined).map(({ name, label }) => [name, label]));
  return before.some(({ name, label }) => label !== undefined && labels.get(name) !== label);
}

/** Gives a server its colour on a page's site and, for the badge, its label. Its own host's settings say what it is called. */
export function addServer(scope: Scope, page: URL, own: URL, server: string, onBadge: boolean): void {
  const settings = settingsOf(own);
  if (settings.ignored || settingsOf(page).ignored) return;
  changeSite(
    scope,
    page.host,
    ({ roster: before }) => {
      const roster = addToRoster(before, server, settings, onBadge);
      if (roster === before || own.host === page.host || before.some(({ name }) => name === server)) return { roster };
      return { roster: roster.map((entry) => (entry.name === server ? { ...entry, host: own.host } : entry)) };
    },
    !onBadge,
  );
}

/** Notes what a response shows about its site. Call it once for each, since it counts what keeps coming back. */
export function learnFromResponse(scope: Scope, address: URL, response: NamedResponse): void {
  // Most responses state their server, and have nothing to teach.
  if (response.server && !response.sightings) return;
  const before = domainMemoryOf(scope, address);
  const after = observe(before, address, response);
  if (after === before) return;
  const changesNames = after.sightings !== before.sightings;
  changeDomain(scope, address, after, !changesNames);
  if (changesNames) announce({ kind: 'labels' });
}

/** Some balancers issue a new value with every response, so what a page's request changes `canWait`. */
export function changeLedger(scope: Scope, address: URL, change: (ledger: Ledger) => Ledger, canWait = false): void {
  const before = domainMemoryOf(scope, address).ledger;
  const ledger = change(before);
  // A survey, or a look at the browser's cookies, can end after its site has become ignored.
  if (ledger === before || settingsOf(address).ignored) return;
  changeDomain(scope, address, { ledger }, canWait);
  changeSite(scope, address.host, () => ({
    pinned: ledger.some((entry) => entry.hold && isOnHost(entry, address.host)),
  }));
  // A cookie that one host sets can take the name from another host's page.
  if (ledger.some((entry) => !isOnHost(entry, address.host))) announce({ kind: 'labels' });
}

function changeDomain(scope: Scope, address: URL, change: Partial<DomainMemory>, canWait: boolean): void {
  const after = { ...domainMemoryOf(scope, address), ...change, changedAt: Date.now() };
  keepRecord(sessionKeys.domain(scope, address), after, canWait);
}

/** The records of a page that is open are the last to go, since its badge is made from them. */
function forgetOldest(kind: keyof typeof siteRecords): void {
  const [keys, limit] = [session.keys(siteRecords[kind]), maxRecords[kind]];
  if (keys.length <= limit) return;
  const inUse = new Set(knownTabs().flatMap(keysOfShownPage));
  const changedAt = (key: SessionKey<{ changedAt: number }>): number => session.read(key)?.changedAt ?? 0;
  const unused = keys.filter((key) => !inUse.has(key)).sort((a, b) => changedAt(b) - changedAt(a));
  session.remove(unused.slice(Math.max(limit - (keys.length - unused.length), 1)));
}

function keysOfShownPage(tabId: number): string[] {
  const [scope, address] = [scopeOf(tabId), shownAddress(tabId)];
  if (!scope || !address) return [];
  const asked = healthFor(scope, address.host).map(({ origin }) => new URL(origin));
  return [address, ...asked].flatMap((url) => keysOfSite(scope, url));
}
