import type { Roster } from '../origin/labels/roster.js';
import type { Pin } from './pins.js';

/** What is remembered of one host until the browser closes. */
export interface SiteMemory {
  roster: Roster;
  pins: readonly Pin[];
  /** Its requests have to be watched too: a cookie names its servers, or a service worker fetches its pages. */
  watched: boolean;
  /** It names its servers or builds in responses that the browser can store, so it matters which came from the cache. */
  cacheable: boolean;
  changedAt: number;
}

export const emptySite: SiteMemory = { roster: [], pins: [], watched: false, cacheable: false, changedAt: 0 };
