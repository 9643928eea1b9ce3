import type { HostHealth } from '../health/health-record.js';
import type { WaitingCall } from '../health/waiting-calls.js';
import type { TabHistory } from '../history/facts.js';
import type { RequestLog } from '../requests/request-log.js';
import type { DomainMemory, SiteMemory } from '../site-memory.js';

// Each record has a key of its own because each has a lifetime of its own: a page's requests go with the page, a tab's
// history with the tab, and what private windows met with the last of them. One log of everything would keep more.

/** A record's key, typed by what it holds. */
export type RecordKey<Value> = string & { readonly holds?: Value };

/** Private windows have cookies of their own, and so records of their own. */
export type Scope = 'ordinary' | 'private';

/** Whatever is stored under this prefix goes with its tab. */
export function tabPrefix(tabId: number): string {
  return `tab:${tabId}:`;
}

export function tabOfKey(key: string): number | undefined {
  return key.startsWith('tab:') ? parseInt(key.slice('tab:'.length)) : undefined;
}

/** How the keys of each kind of record about a site start. The scope comes next, and then the host or the domain. */
export const siteRecords = {
  site: 'site:' as RecordKey<SiteMemory>,
  health: 'health:' as RecordKey<HostHealth>,
  domain: 'domain:' as RecordKey<DomainMemory>,
};

export const recordKeys = {
  history: (tabId: number): RecordKey<TabHistory> => `${tabPrefix(tabId)}history`,
  scope: (tabId: number): RecordKey<Scope> => `${tabPrefix(tabId)}scope`,
  requests: (tabId: number, documentId: string): RecordKey<RequestLog> => `${tabPrefix(tabId)}requests:${documentId}`,
  waiting: (tabId: number): RecordKey<WaitingCall[]> => `${tabPrefix(tabId)}waiting`,
  site: (scope: Scope, host: string): RecordKey<SiteMemory> => `site:${scope}:${host}`,
  health: (scope: Scope, host: string): RecordKey<HostHealth> => `health:${scope}:${host}`,
  /** The hosts of a domain can share a cookie, and so they share a record. */
  domain: (scope: Scope, domain: string): RecordKey<DomainMemory> => `domain:${scope}:${domain}`,
};

/** Takes apart the key of a record about a site. */
export function partsOfKey(key: string): { kind: keyof typeof siteRecords; scope: Scope; host: string } {
  const [kind, scope, ...host] = key.split(':') as [keyof typeof siteRecords, Scope, ...string[]];
  return { kind, scope, host: host.join(':') };
}

/** Records in memory. A store that also saves them elsewhere overrides `onChange`. */
export class RecordStore {
  protected readonly records = new Map<string, unknown>();

  read<Value>(key: RecordKey<Value>): Value | undefined {
    return this.records.get(key) as Value | undefined;
  }

  /** What changes with every request `canWait` to be saved until the end of its burst. */
  write<Value>(key: RecordKey<Value>, value: Value, canWait = false): void {
    this.records.set(key, value);
    this.onChange?.(key, canWait);
  }

  /** Writes a record only if that changes it, and says whether it did. `undefined` removes it. */
  update<Value>(key: RecordKey<Value>, value: Value | undefined): boolean {
    if (JSON.stringify(value) === JSON.stringify(this.read(key))) return false;
    if (value === undefined) this.remove([key]);
    else this.write(key, value);
    return true;
  }

  remove(keys: readonly string[]): void {
    for (const key of keys) {
      this.records.delete(key);
      this.onChange?.(key, false);
    }
  }

  keys(prefix: string): string[] {
    return [...this.records.keys()].filter((key) => key.startsWith(prefix));
  }

  /** Every record whose key starts like this. */
  entries<Value>(prefix: RecordKey<Value>): [key: RecordKey<Value>, value: Value][] {
    return this.keys(prefix).flatMap((key) => {
      const value = this.read<Value>(key);
      return value === undefined ? [] : [[key, value] satisfies [string, Value]];
    });
  }

  /** The tabs that have any record. */
  tabIds(): number[] {
    return [...new Set(this.keys('tab:').flatMap((key) => tabOfKey(key) ?? []))];
  }

  protected onChange?(key: string, canWait: boolean): void;
}
