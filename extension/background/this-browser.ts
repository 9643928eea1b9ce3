import browser, { type WebRequest } from 'webextension-polyfill';
import type { BrowserName } from '../../src/page/events/quirks.js';

export const thisBrowser: BrowserName = browser.runtime.getURL('').startsWith('moz-') ? 'firefox' : 'chrome';

/**
 * A listener's option. Chromium hides cookies without it, and Firefox throws on it.
 * Shown by evidence.test.ts: "a cookie from an earlier page counts".
 */
export const withCookies = (thisBrowser === 'firefox' ? [] : ['extraHeaders']) as never[];

/** A listener's filter. `<all_urls>` would take in the popup's own files, and opening it would wake the background. */
export const urls = ['http://*/*', 'https://*/*', 'ws://*/*', 'wss://*/*'];

/**
 * Every kind of request that this browser knows, except these. Each browser refuses some of the other's kinds.
 * Shown by browser-quirks.test.ts: "the other browser’s kinds of request".
 */
export function typesBut(...types: WebRequest.ResourceType[]): WebRequest.ResourceType[] {
  const { ResourceType } = browser.webRequest as unknown as { ResourceType: Record<string, WebRequest.ResourceType> };
  return Object.values(ResourceType).filter((type) => !types.includes(type));
}
