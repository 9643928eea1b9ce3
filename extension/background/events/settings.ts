import { webUrl } from '../../../src/http/addresses.js';
import { cookieChecksum } from '../../../src/http/cookies.js';
import { readRequestCookies } from '../../../src/origin/read-cookies.js';
import type { Fact } from '../../../src/page/history/facts.js';
import { shownAt } from '../../../src/page/history/history.js';
import { withRuleCookies } from '../../../src/page/history/rule-cookies.js';
import { shownPage } from '../../../src/page/history/shown-page.js';
import { refreshSets } from '../definitions/detect-browser.js';
import { cookiesFor } from '../farm/cookie-jar.js';
import { cancelSurvey } from '../farm/survey.js';
import { forgetIgnoredSites } from '../state/forget.js';
import { historyOf, knownTabs, surveyOf } from '../state/read.js';
import { inForce, refreshSettings, settingsOf } from '../state/settings.js';
import { isOfIgnoredSite, isOpen, recordHistory } from '../state/tabs.js';
import { adoptRules } from '../state/whole-browser.js';
import { relearnPins } from './affinity.js';
import { refreshTabs, watchFromNow } from './tabs.js';

/** Brings every open tab in line with changed settings. */
export async function applySettings(): Promise<void> {
  const before = inForce();
  await refreshSettings();
  const after = inForce();
  // A background that this change woke has already loaded it, so `before` does not tell what is newly ignored.
  if (after.ignoredSites.length > 0) forgetIgnored();

  const hasNewRules = adoptRules();
  await Promise.all(knownTabs().map(rereadCookies));
  if (hasNewRules) knownTabs().forEach(relearnPins);
  await (before.ignoredSites.every((site) => after.ignoredSites.includes(site)) ? refreshTabs() : watchFromNow());
}

function forgetIgnored(): void {
  for (const tabId of knownTabs()) {
    const survey = surveyOf(tabId);
    if (survey && isOfIgnoredSite(survey)) cancelSurvey({ tabId });
  }
  forgetIgnoredSites();
}

/** The same for changed definition sets. */
export async function applySets(): Promise<void> {
  await refreshSets();
  await refreshTabs();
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
  recordHistory(
    tabId,
    history.map((fact) => amended.get(fact) ?? fact),
  );
}
