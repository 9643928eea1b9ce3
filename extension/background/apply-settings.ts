import type { SiteRule } from '../../src/settings/settings.js';
import { siteMatches } from '../../src/settings/site-matches.js';
import { withoutCookie } from '../../src/tabs/without-cookie.js';
import { sessionKeys } from '../storage/session-keys.js';
import { paintTabs } from './paint.js';
import { rereadCookies } from './reread-cookies.js';
import { session } from './session.js';
import { inForce, refreshSettings } from './site-settings.js';
import { forgetSites } from './site-store.js';
import { historyOf, knownTabs } from './tab-store.js';

/** Brings every open tab in line with changed settings. */
export async function applySettings(): Promise<void> {
  const before = inForce();
  await refreshSettings();
  const after = inForce();

  const rules = new Set(after.rules.map((rule) => JSON.stringify(rule)));
  before.rules.filter((rule) => !rules.has(JSON.stringify(rule))).forEach(forgetReadings);
  await Promise.all(knownTabs().map(rereadCookies));
  await (before.ignoredSites.every((site) => after.ignoredSites.includes(site)) ? paintTabs() : watchFromNow());
}

/** Pages from before now may have been hidden from the extension, rather than made by a service worker. */
export async function watchFromNow(): Promise<void> {
  session.write(sessionKeys.watchingSince, Date.now());
  await paintTabs();
}

/** What a rule read from a cookie goes with the rule, which may have been a mistake that caught a secret. */
function forgetReadings({ site, cookie }: SiteRule): void {
  if (cookie === undefined) return;
  forgetSites((_scope, host) => ['http', 'https'].some((scheme) => siteMatches(site, new URL(`${scheme}://${host}`))));
  for (const tabId of knownTabs()) session.write(sessionKeys.history(tabId), withoutCookie(historyOf(tabId), cookie));
}
