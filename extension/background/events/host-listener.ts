import type { WebRequest } from 'webextension-polyfill';
import type { RequestDetails } from '../../../src/page/events/quirks.js';

export type RequestListener = (details: RequestDetails) => void;

interface RequestEvent<Option> {
  addListener(listener: RequestListener, filter: WebRequest.RequestFilter, options?: Option[]): void;
  removeListener(listener: RequestListener): void;
}

/** A second event for every request would cost half as much again, so it is heard only on the hosts that need it. */
export class HostListener<Option> {
  /** Each host name has a listener of its own, since replacing a shared one would lose the events on their way to it. */
  readonly #added = new Map<string, { listener: RequestListener; since: number }>();

  constructor(
    private readonly event: RequestEvent<Option>,
    private readonly types: WebRequest.ResourceType[],
    private readonly options: Option[] = [],
  ) {}

  /** Call this again whenever the hosts change. */
  listenOn(hosts: readonly string[], hear: RequestListener): void {
    const names = new Set(hosts.map(hostnameOf));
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

  hears(host: string, time = Infinity): boolean {
    return this.#added.size > 0 && (this.#added.get(hostnameOf(host))?.since ?? Infinity) < time;
  }
}

/** A listener's patterns take no port. */
function hostnameOf(host: string): string {
  return host.replace(/:\d+$/, '');
}
