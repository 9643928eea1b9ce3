import browser, { type WebRequest } from 'webextension-polyfill';
import { splitRequestUrl } from '../../src/http/domains.js';
import type { RequestDetails } from '../../src/page/events/quirks.js';
import type { ExtraEvent } from '../../src/page/recorder/extra-events.js';
import { typesBut, withCookies } from './this-browser.js';

export type RequestListener = (details: RequestDetails) => void;

interface BrowserRequestEvent<Option> {
  addListener(listener: RequestListener, filter: WebRequest.RequestFilter, options?: Option[]): void;
  removeListener(listener: RequestListener): void;
}

/** Listens for an event on some hosts only. */
class HostListener<Option> {
  /** Each host name has a listener of its own, since replacing a shared one would lose the events on their way to it. */
  readonly #added = new Map<string, { listener: RequestListener; since: number }>();

  constructor(
    private readonly event: BrowserRequestEvent<Option>,
    private readonly types: WebRequest.ResourceType[],
    private readonly options: Option[] = [],
  ) {}

  /** Call this again whenever the hosts change. */
  listenOn(hostnames: readonly string[], hear: RequestListener): void {
    const names = new Set(hostnames);
    for (const [name, { listener }] of this.#added) {
      if (names.delete(name)) continue;
      this.event.removeListener(listener);
      this.#added.delete(name);
    }
    for (const name of names) {
      const listener: RequestListener = (details) => hear(details);
      const urls = ['*', 'ws', 'wss'].map((scheme) => `${scheme}://${name}/*`);
      this.event.addListener(listener, { urls, types: this.types }, this.options);
      this.#added.set(name, { listener, since: Date.now() });
    }
  }

  /** Whether it was listening on this address's host at that time. */
  hears(url: string, time: number): boolean {
    if (this.#added.size === 0) return false;
    return (this.#added.get(hostnameOf(splitRequestUrl(url)?.site.host ?? ''))?.since ?? Infinity) < time;
  }
}

const { onSendHeaders, onResponseStarted } = browser.webRequest;
const assets = typesBut('main_frame', 'xmlhttprequest');

export const extraListeners = {
  callStarts: new HostListener(onSendHeaders, ['xmlhttprequest'], ['requestHeaders']),
  callHeaders: new HostListener(onSendHeaders, ['xmlhttprequest'], ['requestHeaders', ...withCookies]),
  assetHeaders: new HostListener(onSendHeaders, assets, ['requestHeaders', ...withCookies]),
  lateCalls: new HostListener(onResponseStarted, ['xmlhttprequest'], ['responseHeaders', ...withCookies]),
  lateAssets: new HostListener(onResponseStarted, assets, ['responseHeaders', ...withCookies]),
} satisfies Record<ExtraEvent, unknown>;

/** A listener's patterns take no port. */
export function hostnameOf(host: string): string {
  return host.replace(/:\d+$/, '');
}
