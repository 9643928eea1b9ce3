import browser from 'webextension-polyfill';
import { shownAt } from '../../../src/tabs/history.js';
import { historyOf } from '../state/read.js';

const startedAt = Date.now();
const isMarked = new Map<number, boolean>();

/** Setting an icon has its files read and decoded, so one that is known to be plain is left alone. */
export async function paintIcon(tabId: number, hasMark: boolean): Promise<void> {
  // A commit resets the icon, but an older page may have been marked before the background last stopped.
  const mayBeMarked = isMarked.get(tabId) ?? (shownAt(historyOf(tabId))?.time ?? Infinity) < startedAt;
  if (!hasMark && !mayBeMarked) return;
  isMarked.set(tabId, hasMark);
  const file = (size: number): string => `/icons/${hasMark ? 'marked-' : ''}${size}.png`;
  await browser.action.setIcon({ tabId, path: { 16: file(16), 32: file(32) } });
}
