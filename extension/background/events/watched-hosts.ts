import browser from 'webextension-polyfill';
import type { RequestDetails } from '../../../src/events/quirks.js';
import { pinnedHosts } from '../state/affinity.js';
import { watchedHosts } from '../state/sites.js';
import { withCookies } from '../this-browser.js';

type Listener = (details: RequestDetails) => void;

/** A second event for every request would cost half as much again, so it is heard only on the hosts that need it. */
export class HostListener {
  /** When listening began, by host. */
  #since = new Map<string, number>();
  #listener?: Listener;

  constructor(
    private readonly event: { removeListener(listener: Listener): void },
    private readonly add: (listener: Listener, urls: string[]) => void,
  ) {}

  /** Call this again whenever the hosts change. */
  listenOn(hosts: readonly string[], listener: Listener): void {
    const since = new Map(hosts.map((host) => [host, this.#since.get(host) ?? Date.now()]));
    if (since.size === this.#since.size && hosts.every((host) => this.#since.has(host))) return;
    this.#since = since;

    // An event can be missed between the removal of one listener and the addition of the next.
    if (this.#listener) this.event.removeListener(this.#listener);
    const hostnames = new Set(hosts.map(hostnameOf));
    const urls = [...hostnames].flatMap((name) => ['*', 'ws', 'wss'].map((scheme) => `${scheme}://${name}/*`));
    this.#listener = urls.length > 0 ? listener : undefined;
    if (this.#listener) this.add(this.#listener, urls);
  }

  hears(host: string, time = Infinity): boolean {
    return (this.#since.get(host) ?? Infinity) < time;
  }
}

const { onSendHeaders } = browser.webRequest;
const headers = ['requestHeaders' as const, ...withCookies];
const sends = new HostListener(onSendHeaders, (listener, urls) =>
  onSendHeaders.addListener(listener, { urls }, headers),
);
const calls = new HostListener(onSendHeaders, (listener, urls) =>
  onSendHeaders.addListener(listener, { urls, types: ['xmlhttprequest'] }, headers),
);

/** Hears every request where a cookie names the server, and the calls alone where a cookie only pins the user. */
export function listenOnWatchedHosts(listener: Listener): void {
  const watched = watchedHosts();
  const covered = new Set(watched.map(hostnameOf));
  sends.listenOn(watched, listener);
  calls.listenOn(
    pinnedHosts().filter((host) => !covered.has(hostnameOf(host))),
    // The browser takes each function only once.
    (details) => listener(details),
  );
}

/** A listener's patterns take no port. */
function hostnameOf(host: string): string {
  return host.replace(/:\d+$/, '');
}

export function isWatched(host: string): boolean {
  return sends.hears(host);
}
