import type { BrowserName } from '../../src/events/quirks.js';
import { browser } from '../browser-api.js';

export const thisBrowser: BrowserName = browser.runtime.getURL('').startsWith('moz-') ? 'firefox' : 'chrome';

/** A listener's option. Chromium hides cookies without it, and Firefox throws on it. */
export const withCookies = (thisBrowser === 'firefox' ? [] : ['extraHeaders']) as never[];

/** A listener's filter. `<all_urls>` would take in the popup's own files, and opening it would wake the background. */
export const urls = ['http://*/*', 'https://*/*', 'ws://*/*', 'wss://*/*'];
