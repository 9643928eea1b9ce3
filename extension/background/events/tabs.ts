import browser from 'webextension-polyfill';
import { t } from '../../ui/t.js';
import { endRoutesOf } from '../farm/end-switches.js';
import { cancelSurvey } from '../farm/survey.js';
import { recorder } from '../state/recorder.js';
import { recordWatchingFromNow } from '../state/whole-browser.js';

export async function refreshTabs(query: { active?: true } = {}): Promise<void> {
  for (const { id } of await browser.tabs.query(query)) if (id !== undefined) recorder.tabs.refresh(id);
}

export async function watchFromNow(): Promise<void> {
  recordWatchingFromNow();
  await refreshTabs();
}

/**
 * Firefox reports a commit and wipes the tab's toolbar in two steps, and a quick paint can come between them.
 * A painted tab never has the default title, so that gives a wipe away.
 * Shown by page-on-screen.test.ts: "the toolbar comes back when the browser wipes it".
 */
export async function repaintIfWiped(tabId: number): Promise<void> {
  const title = await browser.action.getTitle({ tabId }).catch(() => undefined);
  if (title === '' || title === t('extensionName')) recorder.context.announce({ kind: 'page', tabId });
}

export function closeTab(tabId: number): void {
  cancelSurvey({ tabId });
  endRoutesOf(tabId);
  recorder.tabs.forget(tabId);
}

/** A tab may have closed while the background was being stopped. */
export async function forgetClosedTabs(): Promise<void> {
  const known = recorder.records.tabIds();
  const open = new Set((await browser.tabs.query({})).map(({ id }) => id));
  known.filter((tabId) => !open.has(tabId)).forEach(closeTab);
}
