import type { SiteRule } from '../../settings/settings.js';
import { siteMatches } from '../../settings/sites.js';
import type { Step } from '../contrast/steps.js';
import { withoutCookie } from '../history/rule-cookies.js';
import { historyWithoutSites, isBlanked, type SiteTest } from '../history/without-sites.js';
import type { RecorderContext } from './context.js';
import { partsOfKey, recordKeys, siteRecords } from './store.js';

// What must not outlast a private window, the entry that ignores a site, or the rule that read it.

/** The browser drops its private cookies with the last private tab. */
export function forgetPrivateSites({ store, announce }: RecorderContext): void {
  const keys = Object.values(siteRecords).flatMap((prefix) => store.keys(`${prefix}private:`));
  store.remove(keys);
  if (keys.length > 0) announce({ kind: 'extraEvents' });
}

/** Returns the tabs whose history has changed. */
export function forgetIgnoredSites(context: RecorderContext): number[] {
  const isIgnored: SiteTest = (url) => context.settingsOf(url).ignored;
  forgetSites(context, isIgnored);
  return context.store.tabIds().filter((tabId) => forgetInTab(context, tabId, isIgnored));
}

/** What a rule read from a cookie goes with the rule, which may have been a mistake that caught a secret. */
export function forgetReadings(context: RecorderContext, { site, cookie }: SiteRule): void {
  if (cookie === undefined) return;
  const { store, records } = context;
  forgetSites(context, (address) => siteMatches(site, address));
  for (const tabId of store.tabIds())
    store.update(recordKeys.history(tabId), withoutCookie(records.historyOf(tabId), cookie));
}

/** Forgets all that is remembered of these sites in both kinds of window, also in the records of other sites. */
function forgetSites({ store, announce }: RecorderContext, isMeant: SiteTest): void {
  const isKept = (host: string | undefined): boolean =>
    host === undefined || !['http', 'https'].some((scheme) => isMeant(new URL(`${scheme}://${host}`)));
  const isOnKeptHost = ({ host }: { host?: string }): boolean => isKept(host);
  const isOfKeptOrigin = ({ origin }: { origin: string }): boolean => isKept(new URL(origin).host);
  const leadsToKeptHost = ({ to = '/' }: Step): boolean => to.startsWith('/') || isKept(to.split('/')[0]);

  for (const [key, site] of store.entries(siteRecords.site)) {
    const kept = { ...site, roster: site.roster.filter(isOnKeptHost) };
    store.update(key, isOnKeptHost(partsOfKey(key)) ? kept : undefined);
  }
  for (const [key, health] of store.entries(siteRecords.health)) {
    store.update(
      key,
      isOfKeptOrigin(health)
        ? { ...health, calledHosts: health.calledHosts.filter(isKept), steps: health.steps.filter(leadsToKeptHost) }
        : undefined,
    );
  }
  for (const [key, memory] of store.entries(siteRecords.domain)) {
    const kept = {
      sightings: memory.sightings.filter(isOnKeptHost),
      trails: memory.trails.filter(isOnKeptHost),
      ledger: memory.ledger.filter(isOfKeptOrigin),
    };
    store.update(key, Object.values(kept).flat().length > 0 ? { ...memory, ...kept } : undefined);
  }
  announce({ kind: 'extraEvents' });
}

function forgetInTab({ store, records }: RecorderContext, tabId: number, isMeant: SiteTest): boolean {
  const history = historyWithoutSites(records.historyOf(tabId), isMeant);
  store.remove(history.filter(isBlanked).map(({ documentId }) => recordKeys.requests(tabId, documentId)));
  // The calls that are still waiting are listed anew within a second.
  store.remove([recordKeys.waiting(tabId)]);

  // Another site's page may have loaded something from one of these.
  const isKept = ({ origin }: { origin: string }): boolean => !isMeant(new URL(origin));
  for (const [key, log] of store.entries(recordKeys.requests(tabId, ''))) {
    const latestCall = log.latestCall && isKept(log.latestCall) ? log.latestCall : undefined;
    store.update(key, { ...log, groups: log.groups.filter(isKept), builds: log.builds.filter(isKept), latestCall });
  }
  return store.update(recordKeys.history(tabId), history);
}
