import { isOnHost, type Ledger } from '../../affinity/ledger.js';
import { domainOfUrl } from '../../http/domains.js';
import { addToRoster, type Roster } from '../../origin/labels/roster.js';
import { type NamedResponse, withSeenNames } from '../../origin/seen-names.js';
import type { DomainMemory, SiteMemory } from '../site-memory.js';
import type { RecorderContext } from './context.js';
import { type ExtraEvent, extraEventsFor, type HostSigns } from './extra-events.js';
import { partsOfKey, type RecordKey, recordKeys, type Scope, siteRecords } from './store.js';

const maxRecords: Record<keyof typeof siteRecords, number> = { site: 300, domain: 300, health: 40 };

/** Writes the records about sites, and bounds how many there are. */
export class SiteKeeper {
  constructor(private readonly context: RecorderContext) {}

  /** Stores a record about a site. A new one takes the place of the oldest of its kind, once there are enough. */
  keep<Value extends { changedAt: number }>(key: RecordKey<Value>, value: Value, canWait: boolean): void {
    const { store } = this.context;
    const isNew = store.read(key) === undefined;
    store.write(key, value, canWait);
    if (isNew) this.#forgetOldest(partsOfKey(key).kind);
  }

  changeSite(scope: Scope, host: string, change: Partial<SiteMemory>, canWait = false): void {
    const { records, clock } = this.context;
    const after = { ...records.siteOf(scope, host), ...change, changedAt: clock.now() };
    this.keep(recordKeys.site(scope, host), after, canWait);
  }

  /** Notes the extra events that a host needs from now on. */
  noteSigns(scope: Scope, host: string, signs: HostSigns): void {
    const needed = extraEventsFor(signs);
    if (needed.length === 0) return;
    const { extraEvents } = this.context.records.siteOf(scope, host);
    if (needed.every((event) => extraEvents.includes(event))) return;
    this.changeSite(scope, host, { extraEvents: [...new Set([...extraEvents, ...needed])] });
    this.context.announce({ kind: 'extraEvents' });
  }

  hostsNeeding(event: ExtraEvent): string[] {
    return this.context.store
      .entries(siteRecords.site)
      .flatMap(([key, { extraEvents }]) => (extraEvents.includes(event) ? partsOfKey(key).host : []));
  }

  /** Gives a server its colour on a page's site and, for the badge, its label. Its own host's settings say what it is called. */
  addServer(scope: Scope, page: URL, own: URL, server: string, onBadge: boolean): void {
    const { records, settingsOf, announce } = this.context;
    const settings = settingsOf(own);
    if (settings.ignored || settingsOf(page).ignored) return;
    const before = records.siteOf(scope, page.host).roster;
    const added = addToRoster(before, server, settings, onBadge);
    if (added === before) return;
    const isOfOtherHost = own.host !== page.host && !before.some(({ name }) => name === server);
    const roster = isOfOtherHost
      ? added.map((entry) => (entry.name === server ? { ...entry, host: own.host } : entry))
      : added;
    this.changeSite(scope, page.host, { roster }, !onBadge);
    if (hasRelabelled(before, roster)) announce({ kind: 'everyTab' });
  }

  /** Notes the values that may be servers' names. Call it once for each response, since it counts what comes back. */
  noteNames(scope: Scope, address: URL, response: NamedResponse): void {
    const before = this.context.records.domainMemoryOf(scope, address);
    const after = withSeenNames(before, address, response);
    if (after === before) return;
    const changesNames = after.sightings !== before.sightings;
    this.#changeDomain(scope, address, after, !changesNames);
    if (changesNames) this.context.announce({ kind: 'everyTab' });
  }

  /** Some balancers issue a new value with every response, so what a page's request changes `canWait`. */
  changeLedger(scope: Scope, address: URL, change: (ledger: Ledger) => Ledger, canWait = false): void {
    const { records, settingsOf, announce } = this.context;
    const before = records.domainMemoryOf(scope, address).ledger;
    const ledger = change(before);
    // A survey, or a look at the browser's cookies, can end after its site has become ignored.
    if (ledger === before || settingsOf(address).ignored) return;
    this.#changeDomain(scope, address, { ledger }, canWait);
    const hasAffinityCookie = ledger.some((entry) => entry.hold && isOnHost(entry, address.host));
    this.noteSigns(scope, address.host, { hasAffinityCookie });
    // A cookie that one host sets can take the name from another host's page.
    if (ledger.some((entry) => !isOnHost(entry, address.host))) announce({ kind: 'everyTab' });
  }

  #changeDomain(scope: Scope, address: URL, change: Partial<DomainMemory>, canWait: boolean): void {
    const { records, clock } = this.context;
    const after = { ...records.domainMemoryOf(scope, address), ...change, changedAt: clock.now() };
    this.keep(recordKeys.domain(scope, domainOfUrl(address)), after, canWait);
  }

  /** The records of a page that is open are the last to go, since its badge is made from them. */
  #forgetOldest(kind: keyof typeof siteRecords): void {
    const { store } = this.context;
    const [keys, limit] = [store.keys(siteRecords[kind]), maxRecords[kind]];
    if (keys.length <= limit) return;
    const inUse = new Set(store.tabIds().flatMap((tabId) => this.#keysOfShownPage(tabId)));
    const changedAt = (key: RecordKey<{ changedAt: number }>): number => store.read(key)?.changedAt ?? 0;
    const unused = keys.filter((key) => !inUse.has(key)).sort((a, b) => changedAt(b) - changedAt(a));
    store.remove(unused.slice(Math.max(limit - (keys.length - unused.length), 1)));
  }

  #keysOfShownPage(tabId: number): string[] {
    const { records } = this.context;
    const [scope, address] = [records.scopeOf(tabId), records.shownAddress(tabId)];
    if (!scope || !address) return [];
    const asked = records.healthFor(scope, address.host).map(({ origin }) => new URL(origin));
    return [address, ...asked].flatMap((url) => [
      recordKeys.site(scope, url.host),
      recordKeys.health(scope, url.host),
      recordKeys.domain(scope, domainOfUrl(url)),
    ]);
  }
}

function hasRelabelled(before: Roster, after: Roster): boolean {
  const labels = new Map(after.filter(({ label }) => label !== undefined).map(({ name, label }) => [name, label]));
  return before.some(({ name, label }) => label !== undefined && labels.get(name) !== label);
}
