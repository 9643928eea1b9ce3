import * as v from 'valibot';
import { InputError } from '../text/input-error.js';
import { printable, truncate } from '../text/printable.js';
import { findLabelClashes } from './warnings.js';
import { linkSchema, maxEntries, ruleSchema, serverSchema, siteSchema } from './schema.js';
import { currentVersion, defaultSettings, type Settings, type SiteServer } from './settings.js';

export interface SettingsReading {
  /** Every entry that is sound. */
  settings: Settings;
  /** `FIELD: cause` for each one that is not. */
  problems: string[];
}

/** Reads as much as it can. `assumedVersion` stands in where the data states none. */
export function readSettings(value: unknown, assumedVersion?: number): SettingsReading {
  if (!isObject(value))
    return nothing('settings must be an object with "version", "rules", "servers", "links" and "ignoredSites"');
  const version = value.version ?? assumedVersion;
  if (version === undefined) return nothing('version: is missing, so these may not be settings of Response Origin');
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1) {
    return nothing(`version: must be a whole number, such as ${currentVersion}`);
  }
  if (version > currentVersion) {
    return nothing(`version: ${version} is newer than this release reads (${currentVersion}); update Response Origin`);
  }

  // Format 2 only adds optional fields to format 1, so both are read in the same way.
  const known = Object.keys(defaultSettings);
  const problems = Object.keys(value)
    .filter((key) => !known.includes(key))
    .map((key) => `${showKey(key)}: unknown field; the fields are ${known.join(', ')}`);
  const settings: Settings = {
    version: currentVersion,
    rules: readList('rules', value.rules, ruleSchema, problems),
    servers: readList('servers', value.servers, serverSchema, problems, findLabelProblems),
    links: readList('links', value.links, linkSchema, problems),
    ignoredSites: readList('ignoredSites', value.ignoredSites, siteSchema, problems),
  };
  return { settings, problems };
}

/** `findConflicts` judges the sound entries together, and gives `KEY: cause` by index. */
function readList<Entry>(
  field: string,
  list: unknown,
  schema: v.GenericSchema<Entry>,
  problems: string[],
  findConflicts?: (entries: Entry[]) => Map<number, string>,
): Entry[] {
  if (list === undefined) return [];
  if (!Array.isArray(list)) {
    problems.push(`${field}: must be a list`);
    return [];
  }
  if (list.length > maxEntries) problems.push(`${field}: has ${list.length} entries, and the limit is ${maxEntries}`);
  const sound = list.slice(0, maxEntries).flatMap((entry, index) => {
    const result = v.safeParse(schema, entry, { abortEarly: true });
    if (result.success) return [{ entry: result.output, index }];
    const [issue] = result.issues;
    const key = v.getDotPath(issue);
    problems.push(`${field}[${index}]${key === null ? '' : `.${showKey(key)}`}: ${issue.message}`);
    return [];
  });
  const conflicts = findConflicts?.(sound.map(({ entry }) => entry));
  return sound.flatMap(({ entry, index }, position) => {
    const conflict = conflicts?.get(position);
    if (conflict === undefined) return [entry];
    problems.push(`${field}[${index}].${conflict}`);
    return [];
  });
}

function findLabelProblems(servers: SiteServer[]): Map<number, string> {
  return new Map([...findLabelClashes(servers)].map(([index, cause]) => [index, `label: ${cause}`]));
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function nothing(problem: string): SettingsReading {
  return { settings: structuredClone(defaultSettings), problems: [problem] };
}

function showKey(key: string): string {
  return printable(truncate(key, 60));
}

/** Checks and normalises settings, all or nothing. The error reads `FIELD: cause`. */
export function parseSettings(value: unknown, toError = (problem: string) => new InputError(problem)): Settings {
  const { settings, problems } = readSettings(value);
  if (problems[0] !== undefined) throw toError(problems[0]);
  return settings;
}

/** Reads an enterprise policy. A bad entry is reported and left out, and the rest still apply. */
export function parsePolicy(value: unknown): SettingsReading {
  // A policy that states no version must go on meaning what it meant in the first release.
  return readSettings(value ?? {}, 1);
}
