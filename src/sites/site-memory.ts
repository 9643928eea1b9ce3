import type { Roster } from '../origin/labels/roster.js';
import type { Pin } from './pins.js';

/** What is remembered of one host until the browser closes. */
export interface SiteMemory {
  roster: Roster;
  pins: readonly Pin[];
  /** Its requests have to be watched too: a cookie names its servers, or a service worker fetches its pages. */
  watched: boolean;
  /** The requests that are worth Chromium's second event, which says whether the cache answered or what followed a sign-in. */
  followed?: 'calls' | 'all';
  changedAt: number;
}

export const emptySite: SiteMemory = { roster: [], pins: [], watched: false, changedAt: 0 };
