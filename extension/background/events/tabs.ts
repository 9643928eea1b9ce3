import browser from 'webextension-polyfill';
import { sessionKeys } from '../../storage/session-keys.js';
import { detectBrowser } from '../definitions/detect-browser.js';
import { cancelSurvey } from '../farm/survey.js';
import { knownTabs } from '../state/read.js';
import { session } from '../state/session.js';
import { forgetTab, recordShownPage } from '../state/tabs.js';

/** Records what follows from the page that a tab shows: its server's label, and the site's view of the browser. */
export async function refreshTab(tabId: number): Promise<void> {
  await recordShownPage(tabId);
  await detectBrowser(tabId);
}

export async function refreshTabs(query: { active?: true } = {}): Promise<void> {
  for (const { id } of await browser.tabs.query(query)) if (id !== undefined) void refreshTab(id);
}

/** Pages from before now may have been hidden from the extension, rather than made by a service worker. */
export async function watchFromNow(): Promise<void> {
  session.write(sessionKeys.watchingSince, Date.now());
  await refreshTabs();
}

export function closeTab(tabId: number): void {
  cancelSurvey({ tabId });
  forgetTab(tabId);
}

/** A tab may have closed while the background was being stopped. */
export async function forgetClosedTabs(): Promise<void> {
  const known = knownTabs();
  const open = new Set((await browser.tabs.query({})).map(({ id }) => id));
  known.filter((tabId) => !open.has(tabId)).forEach(forgetTab);
}
