import { refreshSets } from '../definitions/detect-browser.js';
import { cancelSurvey } from '../farm/survey.js';
import { records, surveyOf } from '../state/read.js';
import { recorder } from '../state/recorder.js';
import { inForce, refreshSettings } from '../state/settings.js';
import { forgetIgnored, isOfIgnoredSite } from '../state/tabs.js';
import { adoptRules } from '../state/whole-browser.js';
import { refreshTabs, watchFromNow } from './tabs.js';

/** Brings every open tab in line with changed settings. */
export async function applySettings(): Promise<void> {
  const before = inForce();
  await refreshSettings();
  const after = inForce();
  // A background that this change woke has already loaded it, so `before` does not tell what is newly ignored.
  if (after.ignoredSites.length > 0) leaveIgnoredSites();

  const hasNewRules = adoptRules();
  await Promise.all(records.tabIds().map((tabId) => recorder.affinity.rereadCookies(tabId)));
  if (hasNewRules) for (const tabId of records.tabIds()) recorder.affinity.relearnPins(tabId);
  await (before.ignoredSites.every((site) => after.ignoredSites.includes(site)) ? refreshTabs() : watchFromNow());
}

function leaveIgnoredSites(): void {
  for (const tabId of records.tabIds()) {
    const survey = surveyOf(tabId);
    if (survey && isOfIgnoredSite(survey)) cancelSurvey({ tabId });
  }
  forgetIgnored();
}

/** The same for changed definition sets. */
export async function applySets(): Promise<void> {
  await refreshSets();
  await refreshTabs();
}
