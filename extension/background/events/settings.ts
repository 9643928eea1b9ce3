import { readRequestCookies } from '../../../src/origin/cookies/read-cookies.js';
import type { SiteRule } from '../../../src/settings/settings.js';
import { siteMatches } from '../../../src/settings/sites.js';
import { webUrl } from '../../../src/sites/addresses.js';
import type { Fact } from '../../../src/tabs/facts.js';
import { shownAt } from '../../../src/tabs/history.js';
import { cookieChecksum, withoutCookie, withRuleCookies } from '../../../src/tabs/rule-cookies.js';
import { shownPage } from '../../../src/tabs/shown-page.js';
import { sessionKeys } from '../../storage/session-keys.js';
import { cookiesFor } from '../farm/cookie-jar.js';
import { forgetPins } from '../state/affinity.js';
import { historyOf, knownTabs } from '../state/read.js';
import { session } from '../state/session.js';
import { inForce, refreshSettings, settingsOf } from '../state/settings.js';
import { forgetSites } from '../state/sites.js';
import { isOpen } from '../state/tabs.js';
import { refreshTabs, watchFromNow } from './tabs.js';

/** Brings every open tab in line with changed settings. */
export async function applySettings(): Promise<void> {
  const before = inForce();
  await refreshSettings();
  const after = inForce();

  const rules = new Set(after.rules.map((rule) => JSON.stringify(rule)));
  before.rules.filter((rule) => !rules.has(JSON.stringify(rule))).forEach(forgetReadings);
  await Promise.all(knownTabs().map(rereadCookies));
  await (before.ignoredSites.every((site) => after.ignoredSites.includes(site)) ? refreshTabs() : watchFromNow());
}

/** What a rule read from a cookie goes with the rule, which may have been a mistake that caught a secret. */
function forgetReadings({ site, cookie }: SiteRule): void {
  if (cookie === undefined) return;
  forgetSites((_scope, host) => ['http', 'https'].some((scheme) => siteMatches(site, new URL(`${scheme}://${host}`))));
  forgetPins((_scope, { origin }) => siteMatches(site, new URL(origin)));
  for (const tabId of knownTabs()) session.write(sessionKeys.history(tabId), withoutCookie(historyOf(tabId), cookie));
}

/** No cookie is kept until a rule asks for it, so a new rule gets the open page's cookie back from the browser. */
async function rereadCookies(tabId: number): Promise<void> {
  const shown = shownAt(historyOf(tabId));
  const address = shown && webUrl(shown.url);
  const rules = address ? settingsOf(address).rules : [];
  if (!address || !rules.some(({ from }) => from === 'cookie')) return;

  const jar = await cookiesFor(tabId, address.href).catch(() => []);
  const history = historyOf(tabId);
  const final = shownPage(history, shown.documentId)?.final;
  if (final?.response.kind !== 'responded' || !isOpen(tabId)) return;

  const held = jar.flatMap(({ name, value }) =>
    readRequestCookies(`${name}=${value}`, rules).map((cookie) => ({ cookie, checksum: cookieChecksum(name, value) })),
  );
  const amended: Map<Fact, Fact> = withRuleCookies(final.sent, final.response, held);
  session.write(
    sessionKeys.history(tabId),
    history.map((fact) => amended.get(fact) ?? fact),
  );
}
