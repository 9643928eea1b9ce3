import { webUrl } from '../../http/addresses.js';
import type { SiteSettings } from '../../settings/settings-for.js';
import type { PageEvidence } from '../findings/page-evidence.js';
import type { HostHealth } from '../health/health-record.js';
import type { TabHistory } from '../history/facts.js';
import { shownAt } from '../history/history.js';
import type { RequestLog } from '../requests/request-log.js';
import { type DomainMemory, emptyDomain, emptySite, type SettingsOf, type SiteMemory } from '../site-memory.js';
import { type PageView, type Screen, viewPage } from '../view-page.js';
import { recordKeys, type RecordStore, type Scope } from './store.js';

/** Every way to read what the recorder has stored. The toolbar, the popup and the fixture so reach the same findings. */
export class Records {
  constructor(
    private readonly store: RecordStore,
    readonly settingsOf: (url: URL) => SiteSettings,
    /** It is given, since the popup cannot wait for the list of public suffixes to load. */
    private readonly domainOf: (address: URL) => string,
  ) {}

  /** What is known of the page that the browser says a tab shows. */
  evidenceOf(tabId: number, screen: Screen, now = Date.now()): PageEvidence {
    const scope = this.scopeOf(tabId);
    const page = this.pageOf(tabId, screen);
    const shown = page.noName === 'ignored' ? undefined : page;
    return {
      now,
      page,
      settingsOf: this.settingsIn(scope),
      requests: this.requestsOf(tabId, shown?.documentId),
      waiting: (this.store.read(recordKeys.waiting(tabId)) ?? []).filter(
        (call) => call.documentId === shown?.documentId,
      ),
      health: scope ? this.healthFor(scope, shown?.address?.host) : [],
      siteOf: ({ host }) => (scope ? this.siteOf(scope, host) : emptySite),
    };
  }

  pageOf(tabId: number, screen: Screen): PageView {
    return viewPage(this.historyOf(tabId), screen, this.settingsIn(this.scopeOf(tabId)));
  }

  tabIds(): number[] {
    return this.store.tabIds();
  }

  historyOf(tabId: number): TabHistory {
    return this.store.read(recordKeys.history(tabId)) ?? [];
  }

  /** The web address of the document that the tab's history has on screen. */
  shownAddress(tabId: number): URL | undefined {
    return webUrl(shownAt(this.historyOf(tabId))?.url ?? '');
  }

  /** Undefined for a tab that has closed, or that the recorder has not yet asked about. */
  scopeOf(tabId: number): Scope | undefined {
    return this.store.read(recordKeys.scope(tabId));
  }

  hasPrivateTab(): boolean {
    return this.tabIds().some((tabId) => this.scopeOf(tabId) === 'private');
  }

  requestsOf(tabId: number, documentId: string | undefined): RequestLog | undefined {
    return documentId === undefined ? undefined : this.store.read(recordKeys.requests(tabId, documentId));
  }

  siteOf(scope: Scope, host: string): SiteMemory {
    return this.store.read(recordKeys.site(scope, host)) ?? emptySite;
  }

  /** The health of a page's own host, and of the site's other hosts that its pages ask. */
  healthFor(scope: Scope, host: string | undefined): HostHealth[] {
    const healthOf = (each: string): HostHealth | undefined => this.store.read(recordKeys.health(scope, each));
    const own = host === undefined ? undefined : healthOf(host);
    return own ? [own, ...own.calledHosts.flatMap((called) => healthOf(called) ?? [])] : [];
  }

  domainMemoryOf(scope: Scope | undefined, address: URL): DomainMemory {
    return (scope && this.store.read(recordKeys.domain(scope, this.domainOf(address)))) ?? emptyDomain;
  }

  /** The settings, with what each site has shown in this scope. Whatever shows a name reads responses through this. */
  settingsIn(scope: Scope | undefined): SettingsOf {
    return (url) => ({ ...this.settingsOf(url), seenNames: this.domainMemoryOf(scope, url) });
  }
}
