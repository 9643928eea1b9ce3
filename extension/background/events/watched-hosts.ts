import browser from 'webextension-polyfill';
import type { RequestDetails } from '../../../src/events/quirks.js';
import { watchedHosts } from '../state/sites.js';
import { withCookies } from '../this-browser.js';

let watched = new Set<string>();

/**
 * Hearing of every request as well as every response would double the extension's cost,
 * so the listener is added only for the hosts that need it. Call this again whenever they change.
 */
export function listenOnWatchedHosts(listener: (details: RequestDetails) => void): void {
  const { onSendHeaders } = browser.webRequest;
  watched = new Set(watchedHosts());
  onSendHeaders.removeListener(listener);
  const hostnames = new Set([...watched].map((host) => host.replace(/:\d+$/, '')));
  const urls = [...hostnames].flatMap((name) => ['*', 'ws', 'wss'].map((scheme) => `${scheme}://${name}/*`));
  if (urls.length > 0) onSendHeaders.addListener(listener, { urls }, ['requestHeaders', ...withCookies]);
}

export function isWatched(host: string): boolean {
  return watched.has(host);
}
