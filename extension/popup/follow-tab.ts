import browser from 'webextension-polyfill';
import { tabOfKey } from '../storage/session-keys.js';
import { onSettingsChanged } from '../storage/settings-store.js';
import { loadTab, type TabModel } from './load-tab.js';

/** Shows a tab now, and again after every change. Loads never overlap, so the last one shown is the newest. */
export function followTab(id: number, show: (tab: TabModel | undefined) => void, fail: (error: unknown) => void): void {
  let last = Promise.resolve();
  let isQueued = false;

  function refresh(): void {
    if (isQueued) return;
    isQueued = true;
    last = last
      .then(async () => {
        isQueued = false;
        show(await loadTab(id));
      })
      .catch(fail);
  }

  browser.storage.session.onChanged.addListener((changes) => {
    if (Object.keys(changes).some((key) => (tabOfKey(key) ?? id) === id)) refresh();
  });
  browser.webNavigation.onCommitted.addListener(({ tabId, frameId }) => {
    if (tabId === id && frameId === 0) refresh();
  });
  browser.tabs.onRemoved.addListener(refresh);
  browser.permissions.onRemoved.addListener(refresh);
  onSettingsChanged(refresh);
  refresh();
}
