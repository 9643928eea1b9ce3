import { meaningOf } from '../../http/header-meanings.js';
import { maxHeaderLength } from '../../http/headers.js';
import { isSteady } from '../../text/collections.js';
import { truncate } from '../../text/printable.js';
import { maxComparedHeaderLength } from '../bounds.js';
import { type Ignore, ignoreInHeader } from './ignore.js';
import { isStored, nothingFound, type FieldComparison, type Profile, toFieldComparison } from './profile-servers.js';
import { chanceOfSteadiness } from './texts/chance.js';
import { compareTexts, type Comparison, sureChance } from './texts/compare-texts.js';

/** For each server, and equal where their bodies agree. Absent where bodies could not be compared. */
type BodyKeys = readonly string[] | undefined;

/** A longer value gets excerpts, since the change is hard to find in it. */
const longValue = 80;
const noSplit = { keys: [], quotes: [] };
/** These describe the connection, which a balancer may make anew. */
const ofConnection = /^(?:connection|keep-alive|transfer-encoding)$/;

export function compareHeader(
  name: string,
  profiles: readonly Profile[],
  bodyKeys: BodyKeys,
  ignore: Ignore,
): FieldComparison {
  // Clocks and cookies have comparisons of their own.
  if (name === 'date' || name === 'set-cookie') return nothingFound;
  const isExcused = (value: string | undefined): boolean =>
    value !== undefined && ignoreInHeader(ignore, name, value) === undefined;
  const series = profiles.map(({ samples }) => samples.map(({ headers }) => headers.get(name)));
  if ([...new Set(series.flat())].some(isExcused)) return nothingFound;

  const comparison = compare(name, profiles, bodyKeys, ignore);
  const values = valuesOf(name, profiles);
  const isLong = values.some((value) => value && value.length > longValue);
  const { role, isEvidence } = meaningOf(name);
  // Where a server stands and by which way it was reached is its own, also where some share a zone or a proxy.
  const isOfPlace = role === 'identity' || isEvidence === true || ofConnection.test(name);
  const { minor, ...main } = isOfPlace && !isSteady(comparison.keys, String) ? asMinor(comparison.keys) : comparison;
  return toFieldComparison(
    name,
    profiles,
    { ...main, quotes: isLong ? main.quotes : [], minor: { ...minor, quotes: isLong ? minor.quotes : [] } },
    values.map((value) => value && truncate(value, maxHeaderLength)),
  );
}

function compare(name: string, profiles: readonly Profile[], bodyKeys: BodyKeys, ignore: Ignore): Comparison {
  const isValidator = meaningOf(name).role === 'digest' || name === 'last-modified';
  if (isValidator && bodyKeys) return compareValidators(name, profiles, bodyKeys);
  const presence = profiles.map(({ samples }) => samples.map(({ headers }) => String(headers.has(name))));
  const always = profiles.filter((_, index) => !presence[index]?.includes('false'));
  const never = profiles.filter((_, index) => !presence[index]?.includes('true'));
  // Where it comes and goes on some server, the others count only if luck cannot explain them.
  const comesAndGoes = always.length + never.length < profiles.length;
  const isUnsure = chanceOfSteadiness(presence) > sureChance;
  if (comesAndGoes && (isUnsure || always.length === 0 || never.length === 0)) return splitBy([]);
  if (name === 'content-length' && never.length > 0) return splitBy([]);
  if (never.length > 0) {
    const { keys } = compareValues(name, always, ignore);
    const keyOf = (profile: Profile): string => keys[always.indexOf(profile)] ?? String(never.includes(profile));
    return { ...splitBy(profiles.map(keyOf)), isUnsure };
  }

  if (name !== 'content-length') return compareValues(name, profiles, ignore);
  const isTelling = bodyKeys && isSteadyOnEach(name, profiles) && tellsGroupsApart(valuesOf(name, profiles), bodyKeys);
  return splitBy(isTelling ? bodyKeys : []);
}

/** nginx, Apache and IIS make these of the time at which a file was copied, so the contents decide whether they matter. */
function compareValidators(name: string, profiles: readonly Profile[], bodyKeys: readonly string[]): Comparison {
  if (!isSteadyOnEach(name, profiles)) return splitBy([]);
  const values = valuesOf(name, profiles);
  const followsBody = name !== 'last-modified' && !isSteady(bodyKeys, String) && tellsGroupsApart(values, bodyKeys);
  return followsBody ? splitBy(bodyKeys) : asMinor(values.map(String));
}

function isSteadyOnEach(name: string, profiles: readonly Profile[]): boolean {
  return profiles.every(({ samples }) => isSteady(samples, ({ headers }) => headers.get(name)));
}

function splitBy(keys: readonly string[]): Comparison {
  return { keys: [...keys], quotes: [], minor: noSplit };
}

function asMinor(keys: string[]): Comparison {
  return { ...noSplit, minor: { keys, quotes: [] } };
}

function valuesOf(name: string, profiles: readonly Profile[]): (string | null)[] {
  return profiles.map(({ samples }) => samples[0]?.headers.get(name) ?? null);
}

function compareValues(name: string, senders: readonly Profile[], ignore: Ignore): Comparison {
  const servers = senders.map(({ aliases, samples }) => ({
    aliases,
    samples: samples.map(({ headers, startedAt, endedAt }) => {
      const value = ignoreInHeader(ignore, name, headers.get(name) ?? '') ?? '';
      return { text: meaningOf(name).isUnordered ? inOrder(value) : value, startedAt, endedAt };
    }),
  }));
  const areCut = servers.some(({ samples }) => samples.some(({ text }) => text.length === maxComparedHeaderLength));
  // A file's time is when it was copied to that server, and says nothing of its build.
  return compareTexts(servers, { label: name === 'last-modified' ? '' : name, isStored: isStored(senders) }, areCut);
}

function inOrder(list: string): string {
  const members = list.split(',').map((member) => member.trim());
  return members.sort().join(', ');
}

/** A length counts only beside a difference in the body. Alone, a counter or a name with one more digit explains it. */
function tellsGroupsApart(lengths: readonly (string | null)[], bodyKeys: readonly string[]): boolean {
  return lengths.every((length, index) => length !== null && bodyKeys[lengths.indexOf(length)] === bodyKeys[index]);
}
