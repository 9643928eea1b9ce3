import browser from 'webextension-polyfill';
import { hostOf, routedTabOf } from '../../../src/affinity/switches.js';
import { systemClock } from '../../../src/page/clock.js';
import { Recorder } from '../../../src/page/recorder/recorder.js';
import { extensionKeys } from '../../storage/stored-records.js';
import { cookiesFor } from '../cookie-jar.js';
import { extraListeners } from '../host-listener.js';
import { thisBrowser } from '../this-browser.js';
import { settingsOf } from './settings.js';
import { store } from './store.js';

export const recorder = new Recorder({
  browser: thisBrowser,
  store,
  clock: systemClock,
  settingsOf,
  cookiesFor,
  askScope: (tabId) =>
    browser.tabs.get(tabId).then(
      ({ incognito }) => (incognito ? 'private' : 'ordinary'),
      () => undefined,
    ),
  sendsRoute: (tabId, host) =>
    store.read(extensionKeys.switches)?.some((made) => routedTabOf(made) === tabId && hostOf(made) === host) ?? false,
  hearsLateResponse: ({ url, type, timeStamp }) =>
    extraListeners[type === 'xmlhttprequest' ? 'lateCalls' : 'lateAssets'].hears(url, timeStamp),
});
