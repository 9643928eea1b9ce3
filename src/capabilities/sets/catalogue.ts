import * as v from 'valibot';
import { parseSite, siteMatches, specificity } from '../../settings/sites.js';
import { InputError, messageOf } from '../../text/input-error.js';
import { printable, truncate } from '../../text/printable.js';
import type { MatchRule } from '../browscap/section-matcher.js';
import { checkStored } from '../check-stored.js';

const entryVersion = 1;

const texts = v.array(v.string());

const summarySchema = v.object({
  format: v.picklist(['browscap', 'aspnet']),
  /** Configurations are listed outermost first. */
  files: v.array(
    v.object({ path: v.string(), role: v.picklist(['browscap', 'machine', 'application', 'config', 'included']) }),
  ),
  /**
   * The first 100, those that look like definitions first.
   * - `unrelated`: not a definition file
   * - `no-browser-caps`: a configuration without that section
   * - `not-loaded`: definitions that a server would not load from there, such as a backup or a build's copy
   */
  skipped: v.array(v.object({ path: v.string(), reason: v.picklist(['unrelated', 'no-browser-caps', 'not-loaded']) })),
  /** `definitions` are browscap sections, or `.browser` definitions plus browserCaps filters and cases. */
  counts: v.object({ definitions: v.number(), skipped: v.number(), bytes: v.number() }),
  /** Built-in definitions stand in for the machine's. */
  approximate: v.boolean(),
  warnings: texts,
});

const entrySchema = v.object({
  version: v.literal(entryVersion),
  name: v.string(),
  /** As `parseSite` gives them. */
  sites: texts,
  match: v.picklist(['best', 'first']),
  /** New with every import. */
  revision: v.string(),
  importedAt: v.number(),
  summary: summarySchema,
});

/** All that is stored of a set but its definitions. */
export type SetEntry = v.InferOutput<typeof entrySchema>;
export type SetSummary = SetEntry['summary'];
export type SkippedFile = SetSummary['skipped'][number];

/** A set as the catalogue lists it. One that cannot be read keeps what is legible, so that its sites can be told why. */
export type ListedSet = { id: string; name: string; sites: string[] } & (
  { entry: SetEntry; problem?: undefined } | { entry?: undefined; problem: string }
);

const legibleSchema = v.fallback(v.object({ name: v.fallback(v.string(), '?'), sites: v.fallback(texts, []) }), {
  name: '?',
  sites: [],
});

/** Throws an `InputError` for an entry that is damaged or from a newer version. */
export function readEntry(stored: unknown): SetEntry {
  checkStored(stored, entryVersion, () => v.is(entrySchema, stored));
  return stored as SetEntry;
}

export function listSet(id: string, stored: unknown): ListedSet {
  const legible = { id, ...v.parse(legibleSchema, stored) };
  try {
    return { ...legible, entry: readEntry(stored) };
  } catch (error) {
    return { ...legible, problem: messageOf(error) };
  }
}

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

export const longestName = 60;
const mostSets = 100;
const mostSites = 200;

export type Imported = Pick<SetEntry, 'revision' | 'importedAt' | 'summary'>;

/** Named for its file or folder. */
export function newEntry(imported: Imported, others: readonly ListedSet[]): SetEntry {
  if (others.length >= mostSets) throw new InputError(`there are ${mostSets} sets, which is the limit: delete one`);
  const base = truncate(printable(nameOfFiles(imported.summary)), longestName - ` ${mostSets}`.length);
  let name = base;
  for (let copy = 2; others.some((other) => other.name === name); copy++) name = `${base} ${copy}`;
  return { version: entryVersion, name, sites: [], match: 'best', ...imported };
}

export function renamed(entry: SetEntry, typed: string, others: readonly ListedSet[]): SetEntry {
  const name = printable(typed.trim());
  if (name === '' || name.length > longestName) throw new InputError(`a name has 1 to ${longestName} characters`);
  if (others.some((other) => other.name === name)) throw new InputError(`another set is named ${name}`);
  return { ...entry, name };
}

export function withSite(entry: SetEntry, typed: string, others: readonly ListedSet[]): SetEntry {
  const site = parseSite(typed);
  if (entry.sites.includes(site)) return entry;
  const rival = others.find(({ sites }) => sites.includes(site));
  if (rival) throw new InputError(`${site} already uses the set ${rival.name}: remove it there first`);
  if (entry.sites.length >= mostSites) {
    throw new InputError(`a set takes at most ${mostSites} sites: use a wildcard, such as *.example.com`);
  }
  return { ...entry, sites: [...entry.sites, site] };
}

function nameOfFiles({ files }: SetSummary): string {
  const [top = ''] = files[0]?.path.split('/') ?? [];
  return top.replace(/(?<=.)\.gz$/i, '');
}
