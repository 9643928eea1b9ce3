import { meaningOf } from '../../http/header-meanings.js';
import { groupBy, sumOf } from '../../text/collections.js';
import { concurrency } from '../bounds.js';
import { type Sample, spansTick } from '../sample/sample.js';
import { findDifferences } from './find-differences.js';
import type { Ignore } from './ignore.js';
import { profileServers } from './profile-servers.js';
import { findPlaces } from './texts/places.js';
import { readsAsTime } from './texts/times.js';
import { anyWord, wordsOf } from './texts/words.js';
import { sortJsonKeys } from './compare-bodies.js';

const wordOrMark = new RegExp(`${anyWord.source}|\\S`, 'g');
/** More than this many versions are a page that varies by itself, and no sign of servers. */
const maxVariants = 8;
/** A version that came only once may be anything, and this share of the answers may be such. */
const strayShare = 0.1;

/**
 * Groups answers that name no server into the versions of the page that recur by turns, the commonest first. What never
 * recurs, such as a token, is left out, and so is what changes once for good. Undefined if the page varies too much to tell.
 */
export function findVariants(
  all: readonly Sample[],
  nameHeaders: readonly string[],
  ignore: Ignore,
): Sample[][] | undefined {
  const samples = all.filter(({ body }) => body?.text !== undefined);
  if (!spansTick(samples)) return undefined;
  const { traits, isComparable } = traitsOf(samples, nameHeaders, ignore);
  if (!isComparable) return undefined;

  const recurring = traits.map((values) => withRecurringWords(values, samples)).filter(comesByTurns);
  // The words are sorted, so that a list in another order is the same version.
  const keys = samples.map((_, index) =>
    recurring
      .flatMap((values) => values[index]?.match(/\S+/g) ?? [])
      .sort()
      .join(' '),
  );
  const groups = groupsOf(keys, samples).filter(({ length }) => length > 1);
  if (groups.length > maxVariants || sumOf(groups, ({ length }) => length) < (1 - strayShare) * samples.length)
    return undefined;

  // Versions that differ only in what is minor, such as a machine's name, are one.
  const profiles = profileServers(new Map(groups.map((group, index) => [`version ${index}`, group])), nameHeaders);
  const { differences, caveat } = findDifferences(profiles, nameHeaders, ignore);
  if (differences.length === 0 && caveat !== undefined) return undefined;
  const merged = groupBy(profiles, ({ name }) => JSON.stringify(differences.map(({ values }) => values[name])));
  return [...merged.values()].map((same) => same.flatMap(({ samples }) => samples)).sort((a, b) => b.length - a.length);
}

/** What each sample has at each place of the body that varies, and in each header. */
function traitsOf(
  samples: readonly Sample[],
  nameHeaders: readonly string[],
  ignore: Ignore,
): { traits: string[][]; isComparable: boolean } {
  const texts = samples.map(({ body }) => sortJsonKeys(ignore(body?.text ?? '')));
  const areCut = samples.some(({ body }) => body?.capped);
  const { places, sharesWords } = findPlaces(texts, [samples.map((_, index) => index)], areCut);
  const inBody = places
    .filter(({ texts: [text = ''], starts: [start = 0] }) => {
      const whole = texts[0] ?? '';
      const end = start + text.length;
      return !readsAsTime(
        { before: whole.slice(Math.max(0, start - 200), start), text, after: whole.slice(end, end + 200) },
        true,
      );
    })
    .map((place) => place.texts);

  const names = [...new Set(samples.flatMap(({ headers }) => [...headers.keys()]))].filter(
    (name) =>
      /^(?:build|other)$/.test(meaningOf(name).role) &&
      !/^(?:content-length|last-modified)$/.test(name) &&
      !nameHeaders.includes(name),
  );
  const inHeaders = names.map((name) => samples.map(({ headers }) => headers.get(name) ?? ''));
  const hasFewBodies = new Set(texts).size * 2 < texts.length;
  return { traits: [...inBody, ...inHeaders], isComparable: sharesWords || hasFewBodies };
}

/** A block that only one version has may hold a token, which would make it another text each time. */
function withRecurringWords(values: readonly string[], samples: readonly Sample[]): string[] {
  const distinct = new Set(values).size;
  // A few whole texts keep their punctuation, since they may differ in nothing else.
  if (distinct <= maxVariants && distinct * 3 < values.length) {
    return values.map((value) => (value.match(wordOrMark) ?? []).join(' '));
  }
  const words = values.map((value) => [...new Set(wordsOf(value))]);
  const uses = groupBy(
    samples.flatMap((sample, index) => words[index]?.map((word) => ({ word, sample })) ?? []),
    ({ word }) => word,
  );
  const recurring = new Set(
    [...uses].flatMap(([word, own]) => (own.length > 2 && spansTick(own.map(({ sample }) => sample)) ? word : [])),
  );
  return words.map((own) =>
    own
      .filter((word) => recurring.has(word))
      .sort()
      .join(' '),
  );
}

/** Requests that are under way together overtake each other, so a change for good also shows a short overlap. */
function comesByTurns(values: readonly string[]): boolean {
  const spans = [...new Set(values)]
    .map((value) => ({ first: values.indexOf(value), last: values.lastIndexOf(value) }))
    .filter(({ first, last }) => last > first);
  const overlaps = spans.some((a, index) =>
    spans.slice(index + 1).some((b) => Math.min(a.last, b.last) - Math.max(a.first, b.first) > concurrency),
  );
  return overlaps && spans.length <= maxVariants;
}

function groupsOf(keys: readonly string[], samples: readonly Sample[]): Sample[][] {
  const keyed = samples.map((sample, index) => ({ sample, key: keys[index] }));
  return [...groupBy(keyed, ({ key }) => key).values()].map((group) => group.map(({ sample }) => sample));
}
