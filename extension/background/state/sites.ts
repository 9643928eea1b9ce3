import type { Roster } from '../../../src/origin/labels/roster.js';
import { noObservations } from '../../../src/origin/observations.js';
import { addToRoster } from '../../../src/sites/appearance.js';
import { observe, type NamedResponse } from '../../../src/sites/observe.js';
import type { SiteMemory } from '../../../src/sites/site-memory.js';
import type { ResponseView } from '../../../src/tabs/view-response.js';
import { sessionKeys, type Scope, type SessionKey } from '../../storage/session-keys.js';
import { announce } from './changes.js';
import { siteOf } from './read.js';
import { session } from './session.js';
import { settingsOf } from './settings.js';

const maxSites = 300;

/** Writes only where something is new, so most pages and requests cost nothing here. */
export function changeSite(scope: Scope, host: string, change: (site: SiteMemory) => Partial<SiteMemory>): SiteMemory {
  const before = siteOf(scope, host);
  const after = { ...before, ...change(before) };
  if ((Object.keys(after) as (keyof SiteMemory)[]).every((field) => after[field] === before[field])) return before;

  session.write(sessionKeys.site(scope, host), { ...after, changedAt: Date.now() });
  if (before.changedAt === 0) forgetOldestSites();
  if (after.watched !== before.watched || after.followed !== before.followed) announce({ kind: 'watchedHosts' });
  if (hasRelabelled(before.roster, after.roster)) announce({ kind: 'labels' });
  return after;
}

export function forgetSites(isMeant: (scope: string, host: string) => boolean): void {
  const keys = siteKeys().filter((key) => isMeant(...partsOf(key)));
  session.remove([...keys, ...session.keys('observations:').filter((key) => isMeant(...partsOf(key)))]);
  if (keys.length > 0) announce({ kind: 'watchedHosts' });
}

/** The hosts that need more than one event for each request, for this reason. */
export function watchedHosts(): string[] {
  return hostsWhere(({ watched }) => watched);
}

export function hostsWhere(isMeant: (site: SiteMemory) => boolean): string[] {
  return siteKeys().flatMap((key) => {
    const site = session.read(key);
    return site && isMeant(site) ? partsOf(key)[1] : [];
  });
}

function hasRelabelled(before: Roster, after: Roster): boolean {
  if (before === after) return false;
  const labels = new Map(after.map(({ name, label }) => [name, label]));
  return before.some(({ name, label }) => label !== undefined && labels.get(name) !== label);
}

function siteKeys(): SessionKey<SiteMemory>[] {
  return session.keys('site:');
}

function partsOf(key: string): [scope: string, host: string] {
  const [, scope = '', ...host] = key.split(':');
  return [scope, host.join(':')];
}

function forgetOldestSites(): void {
  const keys = siteKeys();
  if (keys.length <= maxSites) return;
  const changedAt = (key: SessionKey<SiteMemory>): number => session.read(key)?.changedAt ?? 0;
  session.remove(keys.sort((a, b) => changedAt(b) - changedAt(a)).slice(maxSites));
}

/** Notes what a response shows about its site. Call it once for each, since it counts what keeps coming back. */
export function learnFromResponse(scope: Scope, address: URL, response: NamedResponse): void {
  // Most responses state their server, and have nothing to teach.
  if (response.server && !response.sightings && response.cookies.length === 0) return;
  const key = sessionKeys.observations(scope, address);
  const stored = session.read(key);
  const before = stored ?? noObservations;
  const after = observe(before, address, response);
  if (after === before) return;

  if (after.sightings === before.sightings && after.cookieSources === before.cookieSources) {
    session.writeLazily(key, after);
  } else {
    session.write(key, after);
    announce({ kind: 'labels' });
  }
  if (!stored) session.remove(session.keys('observations:').slice(0, -maxSites));
}

/** Notes a page's server: its label and colour. */
export function learnFromPage(scope: Scope, response: ResponseView): void {
  const address = new URL(response.url);
  const { server } = response;
  if (!server) return;
  changeSite(scope, address.host, ({ roster, watched }) => ({
    roster: addToRoster(roster, server.name, settingsOf(address), true),
    watched: watched || server.from === 'cookie',
  }));
}

export function giveColour(scope: Scope, page: URL, server: string): void {
  changeSite(scope, page.host, ({ roster }) => ({ roster: addToRoster(roster, server, settingsOf(page), false) }));
}
