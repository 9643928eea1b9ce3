import type { Roster } from '../origin/labels/roster.js';
import type { Pin } from './pins.js';

/** What is remembered of one host until the browser closes. */
export interface SiteMemory {
  roster: Roster;
  pins: readonly Pin[];
  /** Its requests have to be watched too: a cookie names its servers, or a service worker fetches its pages. */
  watched: boolean;
  changedAt: number;
}

export const emptySite: SiteMemory = { roster: [], pins: [], watched: false, changedAt: 0 };
