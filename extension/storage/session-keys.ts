import browser from 'webextension-polyfill';
import type { Switch } from '../../src/affinity/switches.js';
import type { CachedDetection } from '../../src/capabilities/sets/cached-detection.js';
import type { Assignments } from '../../src/capabilities/sets/catalogue.js';
import type { HostHealth } from '../../src/page/health/health-record.js';
import type { WaitingCall } from '../../src/page/health/waiting-calls.js';
import type { TabHistory } from '../../src/page/history/facts.js';
import type { RequestLog } from '../../src/page/requests/request-log.js';
import type { SessionRecord } from '../../src/page/sessions/session-trace.js';
import type { DomainMemory, SiteMemory } from '../../src/page/site-memory.js';
import type { SiteRule } from '../../src/settings/settings.js';
import type { TabSurvey } from '../../src/survey/tab/tab-survey.js';
import { memoise } from '../../src/text/collections.js';
import { orUndefined } from '../../src/text/input-error.js';

/**
 * A key of `storage.session`, typed by what it holds. That area lives in memory and is emptied with the browser or by
 * an update, so its records need no migrations. They are kept as JSON text, which the browser copies far more cheaply.
 */
export type SessionKey<Value> = string & { readonly holds?: Value };

export type Scope = 'ordinary' | 'private';

/** Whatever is stored under this prefix goes with its tab. */
export function tabPrefix(tabId: number): string {
  return `tab:${tabId}:`;
}

export function tabOfKey(key: string): number | undefined {
  return key.startsWith('tab:') ? parseInt(key.slice('tab:'.length)) : undefined;
}

const domainKeys = memoise((hostname): Record<Scope, string> => {
  const domain = hostname.split('.').slice(-2).join('.');
  return { ordinary: `domain:ordinary:${domain}`, private: `domain:private:${domain}` };
});

/** How the keys of each kind of record about a site start. The scope comes next, and then the host or the domain. */
export const siteRecords = {
  site: 'site:' as SessionKey<SiteMemory>,
  health: 'health:' as SessionKey<HostHealth>,
  domain: 'domain:' as SessionKey<DomainMemory>,
  sessions: 'sessions:' as SessionKey<SessionRecord>,
};

export const sessionKeys = {
  history: (tabId: number): SessionKey<TabHistory> => `${tabPrefix(tabId)}history`,
  scope: (tabId: number): SessionKey<Scope> => `${tabPrefix(tabId)}scope`,
  requests: (tabId: number, documentId: string): SessionKey<RequestLog> => `${tabPrefix(tabId)}requests:${documentId}`,
  waiting: (tabId: number): SessionKey<WaitingCall[]> => `${tabPrefix(tabId)}waiting`,
  survey: (tabId: number): SessionKey<TabSurvey> => `${tabPrefix(tabId)}survey`,
  site: (scope: Scope, host: string): SessionKey<SiteMemory> => `site:${scope}:${host}`,
  health: (scope: Scope, host: string): SessionKey<HostHealth> => `health:${scope}:${host}`,
  /** Hosts that can share a cookie end in the same two labels, and so share a record. */
  domain: (scope: Scope, { hostname }: URL): SessionKey<DomainMemory> => domainKeys(hostname)[scope],
  sessions: (scope: Scope, domain: string): SessionKey<SessionRecord> => `sessions:${scope}:${domain}`,
  hashKey: 'hashKey' as SessionKey<string>,
  detections: (tabId: number): SessionKey<CachedDetection[]> => `${tabPrefix(tabId)}detections`,
  /** The background's copy of the catalogue of sets, which spares it and the popup from opening the database. */
  assignments: 'sets' as SessionKey<Assignments>,
  switches: 'switches' as SessionKey<Switch[]>,
  /** The rules by which the stored cookies were read and the stored servers named. */
  rules: 'rules' as SessionKey<SiteRule[]>,
  watchingSince: 'watchingSince' as SessionKey<number>,
};

const format = 'v1 ';

export function recordText(value: unknown): string {
  return format + JSON.stringify(value);
}

/** A damaged or foreign record reads as a missing one. */
export function parseRecord(text: unknown): unknown {
  if (typeof text !== 'string' || !text.startsWith(format)) return undefined;
  return orUndefined((): unknown => JSON.parse(text.slice(format.length)));
}

/** Takes apart the key of a record about a site. */
export function partsOfKey(key: string): { kind: keyof typeof siteRecords; scope: Scope; host: string } {
  const [kind, scope, ...host] = key.split(':') as [keyof typeof siteRecords, Scope, ...string[]];
  return { kind, scope, host: host.join(':') };
}

/** The records that the badge and the popup need of an address. */
export function keysOfSite(scope: Scope, address: URL): string[] {
  return [
    sessionKeys.site(scope, address.host),
    sessionKeys.health(scope, address.host),
    sessionKeys.domain(scope, address),
  ];
}

/** Without keys, it reads every record. */
export async function readStorage(keys: string[] | null): Promise<Record<string, unknown>> {
  const stored = await browser.storage.session.get(keys).catch(() => ({}));
  return Object.fromEntries(Object.entries(stored).map(([key, text]) => [key, parseRecord(text)]));
}

/** Returns the way to stop listening. */
export function onRecordsChanged(isMeant: (key: string) => boolean, listener: () => void): () => void {
  const { onChanged } = browser.storage.session;
  const follow = (changes: object): void => {
    if (Object.keys(changes).some(isMeant)) listener();
  };
  onChanged.addListener(follow);
  return () => onChanged.removeListener(follow);
}
