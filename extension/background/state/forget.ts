import { withoutCookie } from '../../../src/page/history/rule-cookies.js';
import {
  historyWithoutSites,
  isBlanked,
  mentionsSite,
  type SiteTest,
} from '../../../src/page/history/without-sites.js';
import type { SiteRule } from '../../../src/settings/settings.js';
import { siteMatches } from '../../../src/settings/sites.js';
import { partsOfKey, sessionKeys, siteRecords } from '../../storage/session-keys.js';
import { announce } from './changes.js';
import { historyOf, knownTabs, surveyOf } from './read.js';
import { session } from './session.js';
import { isIgnored } from './settings.js';

// What must not outlast a private window, the entry that ignores a site, or the rule that read it.

/** The browser drops its private cookies with the last private tab. */
export function forgetPrivateSites(): void {
  const keys = Object.values(siteRecords).flatMap((prefix) => session.keys(`${prefix}private:`));
  session.remove(keys);
  if (keys.length > 0) announce({ kind: 'watchedHosts' });
}

/** Forgets all that is remembered of these sites in both kinds of window, also in the records of other sites. */
function forgetSites(isMeant: SiteTest): void {
  const isKept = (host: string | undefined): boolean =>
    host === undefined || !['http', 'https'].some((scheme) => isMeant(new URL(`${scheme}://${host}`)));
  const isOnKeptHost = ({ host }: { host?: string }): boolean => isKept(host);
  const isOfKeptOrigin = ({ origin }: { origin: string }): boolean => isKept(new URL(origin).host);

  for (const [key, site] of session.entries(siteRecords.site)) {
    const kept = { ...site, roster: site.roster.filter(isOnKeptHost), losses: site.losses?.filter(isOfKeptOrigin) };
    session.update(key, isOnKeptHost(partsOfKey(key)) ? kept : undefined);
  }
  for (const [key, health] of session.entries(siteRecords.health)) {
    session.update(
      key,
      isOfKeptOrigin(health) ? { ...health, calledHosts: health.calledHosts.filter(isKept) } : undefined,
    );
  }
  for (const [key, { traces }] of session.entries(siteRecords.sessions)) {
    // With some of its traces missing, a site's story could be misread.
    if (!traces.every((trace) => isOfKeptOrigin(trace) && isKept(trace.request?.pageHost))) session.remove([key]);
  }
  for (const [key, memory] of session.entries(siteRecords.domain)) {
    const kept = {
      sightings: memory.sightings.filter(isOnKeptHost),
      trails: memory.trails.filter(isOnKeptHost),
      ledger: memory.ledger.filter(isOfKeptOrigin),
    };
    session.update(key, Object.values(kept).flat().length > 0 ? { ...memory, ...kept } : undefined);
  }
  announce({ kind: 'watchedHosts' });
}

export function forgetIgnoredSites(): void {
  forgetSites(isIgnored);
  knownTabs().forEach(forgetInTab);
}

function forgetInTab(tabId: number): void {
  const history = historyWithoutSites(historyOf(tabId), isIgnored);
  // A detection keeps the headers that its set asked for, which can be `Host` or `Referer`.
  if (session.update(sessionKeys.history(tabId), history)) session.remove([sessionKeys.detections(tabId)]);
  // The survey of another site's page can name its files, or quote a link to it.
  if (mentionsSite(JSON.stringify(surveyOf(tabId) ?? ''), isIgnored)) session.remove([sessionKeys.survey(tabId)]);
  session.remove(history.filter(isBlanked).map(({ documentId }) => sessionKeys.requests(tabId, documentId)));
  // The calls that are still waiting are listed anew within a second.
  session.remove([sessionKeys.waiting(tabId)]);

  // Another site's page may have loaded something from an ignored one.
  const isKept = ({ origin }: { origin: string }): boolean => !isIgnored(new URL(origin));
  for (const [key, log] of session.entries(sessionKeys.requests(tabId, ''))) {
    const latestCall = log.latestCall && isKept(log.latestCall) ? log.latestCall : undefined;
    session.update(key, { ...log, groups: log.groups.filter(isKept), builds: log.builds.filter(isKept), latestCall });
  }
}

/** What a rule read from a cookie goes with the rule, which may have been a mistake that caught a secret. */
export function forgetReadings({ site, cookie }: SiteRule): void {
  if (cookie === undefined) return;
  forgetSites((address) => siteMatches(site, address));
  for (const tabId of knownTabs()) session.update(sessionKeys.history(tabId), withoutCookie(historyOf(tabId), cookie));
}
