import { isSteady, memoise, sumOf } from '../../text/collections.js';
import type { Ignore } from './ignore.js';
import { type FieldComparison, isStored, nothingFound, type Profile, toFieldComparison } from './profile-servers.js';
import { compareTexts, type Comparison, type ServerTexts } from './texts/compare-texts.js';

export interface BodyComparison extends FieldComparison {
  /** For each server. Two that are equal agree. Absent where the bodies could not be compared. */
  keys?: string[];
  /** `dropped` is that too few texts fitted in memory. */
  caveat?: Comparison['caveat'] | 'dropped';
}

/** More would make no result surer, and would use up the room for what varies. */
const maxSamples = 20;
/** Sorting copies the texts, so larger ones are compared as they are. */
const maxSortedLength = 8e6;

export function compareBodies(profiles: readonly Profile[], ignore: Ignore): BodyComparison {
  const bodies = profiles.flatMap(({ samples }) => samples.flatMap(({ body }) => body ?? []));
  const servers = profiles.map(({ aliases, samples }) => ({
    aliases,
    samples: spread(
      samples.flatMap(({ body, startedAt, endedAt }) =>
        body?.text === undefined ? [] : { text: body.text, startedAt, endedAt },
      ),
    ),
  }));
  const hashes = profiles.map(({ samples }) => samples[0]?.body?.hash ?? '');
  const areSteady = profiles.every(({ body }) => body);
  // An image or an archive has no words to compare or to quote.
  const isBinary = bodies.some(({ text, isOpaque }) => isOpaque === true || text?.slice(0, 1024).includes('\0'));
  if (isBinary && !areSteady) return { ...nothingFound, caveat: 'varies' };
  // Bytes that are not valid in the page's encoding all read as U+FFFD, so only the hashes tell such pages apart.
  const readAlike = isSteady(bodies, ({ text }) => text) && bodies[0]?.text?.includes('\uFFFD') === true;
  const needsNoText = isBinary || (areSteady && readAlike) || (areSteady && new Set(hashes).size === 1);
  if (!needsNoText && servers.some(({ samples }) => samples.length < (areSteady ? 1 : 2))) {
    return { ...nothingFound, caveat: 'dropped' };
  }

  const isCode = /css|(?:java|ecma)script/i.test(profiles[0]?.samples[0]?.headers.get('content-type') ?? '');
  const areCut = bodies.some(({ capped }) => capped);
  const comparison: Comparison = needsNoText
    ? { keys: hashes, quotes: [], minor: { keys: [], quotes: [] } }
    : compareTexts(prepare(servers, ignore), { isCode, isStored: isStored(profiles) }, areCut);
  const { keys, caveat, patterns = [] } = comparison;
  const outcome = toFieldComparison('body', profiles, comparison, hashes);
  return {
    ...outcome,
    differences: outcome.differences.map((difference) => ({
      ...difference,
      ...(patterns.length > 0 && { ignore: patterns }),
    })),
    caveat,
    ...(caveat !== 'luck' && caveat !== 'varies' && { keys }),
  };
}

function prepare(servers: readonly ServerTexts[], ignore: Ignore): readonly ServerTexts[] {
  const length = sumOf(servers, ({ samples }) => sumOf(samples, ({ text }) => text.length));
  const clean = length > maxSortedLength ? ignore : memoise((text) => sortJsonKeys(ignore(text)), 2);
  return servers.map(({ aliases, samples }) => ({
    aliases,
    samples: samples.map((sample) => ({ ...sample, text: clean(sample.text) })),
  }));
}

/** The first, the last, and some at even steps between them. */
function spread<Item>(items: Item[]): Item[] {
  const step = Math.max(1, (items.length - 1) / (maxSamples - 1));
  const chosen = new Set(Array.from({ length: maxSamples }, (_, index) => Math.round(index * step)));
  return items.filter((_, index) => chosen.has(index));
}

const token = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\],]|[^"{}[\],]+/gy;
/** Each level copies what it holds. */
const maxDepth = 100;

/**
 * Puts the members of each JSON object in order, so that a value stays beside its key. Any other text is returned as it
 * is. `JSON.parse` would round long numbers, and so hide a difference.
 */
export function sortJsonKeys(text: string): string {
  if (!/^\s*[{[]/.test(text)) return text;
  const outer: { opener: string; members: string[]; before: string }[] = [];
  let current = '';
  let length = 0;
  for (const [piece] of text.matchAll(token)) {
    length += piece.length;
    if (piece === '{' || piece === '[') {
      outer.push({ opener: piece, members: [], before: current });
      current = '';
    } else if (piece === ',' || piece === '}' || piece === ']') {
      const open = piece === ',' ? outer.at(-1) : outer.pop();
      if (!open || outer.length > maxDepth) return text;
      const { opener, members, before } = open;
      members.push(current.trim());
      current = piece === ',' ? '' : before + opener + (opener === '{' ? members.sort() : members).join() + piece;
    } else {
      current += piece;
    }
  }
  return outer.length === 0 && length === text.length ? current : text;
}
