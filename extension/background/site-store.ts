import { emptySite, type SiteMemory } from '../../src/sites/site-memory.js';
import { sessionKeys, type Scope, type SessionKey } from '../storage/session-keys.js';
import { session } from './session.js';

const maxSites = 300;
let onWatchedChange = (): void => undefined;

export function siteOf(scope: Scope, host: string): SiteMemory {
  return { ...emptySite, ...session.read(sessionKeys.site(scope, host)) };
}

/** Writes only where something is new, so most pages and requests cost nothing here. */
export function changeSite(scope: Scope, host: string, change: (site: SiteMemory) => Partial<SiteMemory>): SiteMemory {
  const before = siteOf(scope, host);
  const after = { ...before, ...change(before) };
  if (after.roster === before.roster && after.pins === before.pins && after.watched === before.watched) return before;

  session.write(sessionKeys.site(scope, host), { ...after, changedAt: Date.now() });
  if (before.changedAt === 0) forgetOldestSites();
  if (after.watched !== before.watched) onWatchedChange();
  return after;
}

export function forgetSites(isMeant: (scope: string, host: string) => boolean): void {
  const keys = siteKeys().filter((key) => isMeant(...partsOf(key)));
  session.remove(keys);
  if (keys.length > 0) onWatchedChange();
}

/** Calls back now, and whenever the list changes, with the hosts whose requests have to be watched. */
export function followWatchedHosts(listener: (hosts: string[]) => void): void {
  onWatchedChange = (): void => {
    const watched = siteKeys().filter((key) => session.read(key)?.watched);
    listener(watched.map((key) => partsOf(key)[1]));
  };
  onWatchedChange();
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
