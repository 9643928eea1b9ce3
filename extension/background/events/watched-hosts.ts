import type { RequestDetails } from '../../../src/events/quirks.js';
import { browser } from '../../browser-api.js';
import { pinnedHosts } from '../state/affinity.js';
import { watchedHosts } from '../state/sites.js';
import { withCookies } from '../this-browser.js';

type Listener = (details: RequestDetails) => void;

/** A second event for every request would cost half as much again, so it is heard only on the hosts that need it. */
export class HostListener {
  /** Each host name has a listener of its own, since replacing a shared one would lose the events on their way to it. */
  readonly #added = new Map<string, { listener: Listener; since: number }>();

  constructor(
    private readonly event: { removeListener(listener: Listener): void },
    private readonly add: (listener: Listener, urls: string[]) => void,
  ) {}

  /** Call this again whenever the hosts change. */
  listenOn(hosts: readonly string[], hear: Listener): void {
    const names = new Set(hosts.map(hostnameOf));
    for (const [name, { listener }] of this.#added) {
      if (names.delete(name)) continue;
      this.event.removeListener(listener);
      this.#added.delete(name);
    }
    for (const name of names) {
      const listener: Listener = (details) => hear(details);
      this.add(
        listener,
        ['*', 'ws', 'wss'].map((scheme) => `${scheme}://${name}/*`),
      );
      this.#added.set(name, { listener, since: Date.now() });
    }
  }

  hears(host: string, time = Infinity): boolean {
    return this.#added.size > 0 && (this.#added.get(hostnameOf(host))?.since ?? Infinity) < time;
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
  sends.listenOn(watchedHosts(), listener);
  calls.listenOn(
    pinnedHosts().filter((host) => !sends.hears(host)),
    listener,
  );
}

/** A listener's patterns take no port. */
function hostnameOf(host: string): string {
  return host.replace(/:\d+$/, '');
}

export function isWatched(host: string): boolean {
  return sends.hears(host);
}
