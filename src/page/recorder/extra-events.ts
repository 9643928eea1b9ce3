import type { Naming } from '../../origin/types.js';

// A response costs one event. Anything more about its request costs another, about half as much CPU again, so an
// adapter listens for these only on the hosts that have shown a need for them.

export type ExtraEvent =
  /** When a call starts, by which it is timed, and the headers that its page gave it. */
  | 'callStarts'
  /** The same event with all headers, for the cookies. */
  | 'callHeaders'
  | 'assetHeaders'
  /** Chromium's second event for a response. It tells the address, whether the cache answered, and what followed a sign-in. */
  | 'lateCalls'
  | 'lateAssets';

/** What a page or a request has shown about its host. */
export interface HostSigns {
  naming?: Naming;
  /** A service worker fetched the page, and so will fetch the assets too. */
  isPageByWorker?: boolean;
  hasAffinityCookie?: boolean;
  /** A page was sent cookies, or a response set some. */
  hasCookies?: boolean;
  /** The browser may reuse a response that names a server or a build, and a reused one proves neither. */
  reusable?: 'call' | 'asset';
  /** The page on screen was fetched by a call, as Turbo does. */
  showsFetchedPage?: boolean;
  /** It asked for HTTP credentials. */
  asksToSignIn?: boolean;
}

export function extraEventsFor(signs: HostSigns): ExtraEvent[] {
  const { server, tried, replayed } = signs.naming ?? {};
  if (signs.isPageByWorker || (server?.from === 'cookie' && !replayed))
    return ['callHeaders', 'assetHeaders', 'lateCalls', 'lateAssets'];

  const events: ExtraEvent[] = [];
  if (server ?? tried) events.push('callStarts');
  if (signs.hasAffinityCookie || (server && signs.hasCookies)) events.push('callHeaders');
  if (signs.reusable === 'asset' || signs.asksToSignIn) events.push('lateCalls', 'lateAssets');
  else if (signs.reusable === 'call' || signs.showsFetchedPage) events.push('lateCalls');
  return events;
}
