import browser from 'webextension-polyfill';
import { withCookies, type RequestDetails } from './quirks.js';
import { followWatchedHosts } from './site-store.js';

let watched = new Set<string>();

/**
 * Hearing of every request as well as every response would double the extension's cost,
 * so requests are watched only on the hosts where they are needed.
 */
export function watchRequests(listener: (details: RequestDetails) => void): void {
  const { onSendHeaders } = browser.webRequest;
  followWatchedHosts((hosts) => {
    watched = new Set(hosts);
    onSendHeaders.removeListener(listener);
    const hostnames = new Set(hosts.map((host) => host.replace(/:\d+$/, '')));
    const urls = [...hostnames].flatMap((name) => ['*', 'ws', 'wss'].map((scheme) => `${scheme}://${name}/*`));
    if (urls.length > 0) onSendHeaders.addListener(listener, { urls }, ['requestHeaders', ...withCookies]);
  });
}

export function isWatched(host: string): boolean {
  return watched.has(host);
}
