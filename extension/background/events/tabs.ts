import { browser } from '../../browser-api.js';
import { sessionKeys } from '../../storage/session-keys.js';
import { t } from '../../ui/t.js';
import { detectBrowser } from '../definitions/detect-browser.js';
import { learnPagePins } from '../farm/learn-pins.js';
import { cancelSurvey } from '../farm/survey.js';
import { endRoutesOf } from '../farm/switch-server.js';
import { forgetPins } from '../state/affinity.js';
import { announce } from '../state/changes.js';
import { knownTabs, scopeOf } from '../state/read.js';
import { session } from '../state/session.js';
import { forgetTab, recordShownPage } from '../state/tabs.js';

/** Records what follows from the page that a tab shows: its server's label, and the site's view of the browser. */
export async function refreshTab(tabId: number): Promise<void> {
  await recordShownPage(tabId);
  await Promise.all([learnPagePins(tabId), detectBrowser(tabId)]);
}

export async function refreshTabs(query: { active?: true } = {}): Promise<void> {
  for (const { id } of await browser.tabs.query(query)) if (id !== undefined) void refreshTab(id);
}

/** Pages from before now may have been hidden from the extension, rather than made by a service worker. */
export async function watchFromNow(): Promise<void> {
  session.write(sessionKeys.watchingSince, Date.now());
  await refreshTabs();
}

/** The browser restores its tabs while it starts, before the extension can see their requests. */
export function watchFromStart(): void {
  if (session.read(sessionKeys.watchingSince) === undefined) session.write(sessionKeys.watchingSince, Date.now());
}

/**
 * Firefox reports a commit and wipes the tab's toolbar in two steps, and a quick paint can come between them.
 * A painted tab never has the default title, so that gives a wipe away.
 */
export async function repaintIfWiped(tabId: number): Promise<void> {
  const title = await browser.action.getTitle({ tabId }).catch(() => undefined);
  if (title === '' || title === t('extensionName')) announce({ kind: 'page', tabId });
}

export function closeTab(tabId: number): void {
  cancelSurvey({ tabId });
  endRoutesOf(tabId);
  forgetTab(tabId);
  // The browser drops its private cookies with the last private tab.
  if (!knownTabs().some((other) => scopeOf(other) === 'private')) forgetPins((scope) => scope === 'private');
}

/** A tab may have closed while the background was being stopped. */
export async function forgetClosedTabs(): Promise<void> {
  const known = knownTabs();
  const open = new Set((await browser.tabs.query({})).map(({ id }) => id));
  known.filter((tabId) => !open.has(tabId)).forEach(closeTab);
}
