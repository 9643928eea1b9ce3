import { siteMatches, specificity } from '../../settings/sites.js';
import type { MatchRule } from '../browscap/section-matcher.js';
import type { ListedSet } from './catalogue.js';

/** What is needed to choose a set for a page, without opening it. */
export interface Assignment {
  id: string;
  name: string;
  sites: string[];
  match?: MatchRule;
  /** Changes whenever the set's answers may. */
  stamp: string;
}

export interface Assignments {
  sets: Assignment[];
  /** Why the catalogue could not be read. */
  problem?: string;
  /** The catalogue has to be read again. */
  outdated?: boolean;
}

export function toAssignment({ id, name, sites, entry }: ListedSet): Assignment {
  return { id, name, sites, match: entry?.match, stamp: entry ? `${entry.revision}:${entry.match}` : id };
}

/** The set with the most specific site that covers an address. */
export function setFor(url: URL, sets: readonly Assignment[]): Assignment | undefined {
  const fitting = sets.flatMap((set) =>
    set.sites.filter((site) => siteMatches(site, url)).map((site) => ({ set, rank: specificity(site) })),
  );
  const [best] = fitting.sort((a, b) => b.rank - a.rank);
  return best?.set;
}
