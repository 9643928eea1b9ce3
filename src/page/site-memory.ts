import type { Ledger } from '../affinity/ledger.js';
import type { Roster } from '../origin/labels/roster.js';
import { noSeenNames } from '../origin/seen-names.js';
import type { SeenNames } from '../origin/types.js';
import type { SiteSettings } from '../settings/settings-for.js';
import type { ExtraEvent } from './recorder/extra-events.js';

// What is remembered of a site until the browser closes.

/** For one host. */
export interface SiteMemory {
  roster: Roster;
  /** The events that have to be heard on it, beside each response. */
  extraEvents: ExtraEvent[];
  /** The user has dismissed all the trouble that its pages had before this time. */
  clearedAt?: number;
  changedAt: number;
}

export const emptySite: SiteMemory = { roster: [], extraEvents: [], changedAt: 0 };

/** For all the hosts that can share a cookie. */
export interface DomainMemory extends SeenNames {
  ledger: Ledger;
  changedAt: number;
}

export const emptyDomain: DomainMemory = { ...noSeenNames, ledger: [], changedAt: 0 };

/** How to read a site's responses: by the user's settings and, where a name is shown, by what the site has shown. */
export type SettingsOf = (url: URL) => SiteSettings & { seenNames?: DomainMemory };
