import { groupBy, isSteady, sumOf } from '../../../text/collections.js';
import { readMoment } from './times.js';
import { wordsOf } from './words.js';

/** These bound the time and the memory. */
const maxCharacters = 12e6;
const maxWords = 100_000;

export interface WordCounts {
  surpluses: {
    /** Words of one form, such as `app.1f.js` and `app.9c.js`: for each server, those that it has more of than another. */
    words: string[][];
    /** Words of that form come and go, so it may be a counter or a token that stands still on some servers. */
    mayMove: boolean;
  }[];
  /** The words that come and go on some server, each with the samples that have it. */
  unsteady: Map<string, number[]>;
  /** Some word is steady. */
  hasSteady: boolean;
}

/**
 * Compares what cannot be lined up, such as a shuffled list, by how often each word occurs. `places` has each sample's
 * text at each place, and `samplesOf` says which samples are each server's. Gives nothing if there is too much to count.
 */
export function countWords(
  places: readonly (readonly string[])[],
  samplesOf: readonly (readonly number[])[],
): WordCounts | undefined {
  const size = sumOf(places, (texts) => sumOf(texts, ({ length }) => length));
  if (size > maxCharacters) return undefined;
  const wordsIn = (sample: number): string[] => wordsOf(places.map((texts) => texts[sample]).join(' '));

  // A word that is steady on a server is in its first sample.
  const seenIn = new Map<string, number[]>();
  for (const [first = 0] of samplesOf) {
    for (const word of wordsIn(first)) if (!seenIn.has(word)) seenIn.set(word, []);
    if (seenIn.size > maxWords) return undefined;
  }
  const samples = samplesOf.flat();
  for (const sample of samples) for (const word of wordsIn(sample)) seenIn.get(word)?.push(sample);

  const unsteady = new Map<string, number[]>();
  const differing: { word: string; counts: number[] }[] = [];
  for (const [word, seen] of seenIn) {
    const bySample = samples.map(() => 0);
    for (const sample of seen) bySample[sample] = (bySample[sample] ?? 0) + 1;
    const counts = samplesOf.map(([first = 0]) => bySample[first] ?? 0);
    if (!samplesOf.every((own) => isSteady(own, (sample) => bySample[sample]))) unsteady.set(word, seen);
    else if (new Set(counts).size > 1) differing.push({ word, counts });
  }

  // Where every server has words that no other has, such as its name, those belong together whatever their form.
  const ownerOf = ({ word, counts }: (typeof differing)[number]): number | undefined => {
    const owners = counts.flatMap((count, server) => (count > Math.min(...counts) ? server : []));
    return owners.length === 1 && !/\.(?:[cm]?js|css)$/.test(word) ? owners[0] : undefined;
  };
  const eachHasOwn = groupBy(differing, ownerOf).size === samplesOf.length;
  const byForm = groupBy(differing, (entry) => {
    if (readMoment({ before: '', text: entry.word, after: '' })) return ':';
    return eachHasOwn && ownerOf(entry) !== undefined ? '' : formOf(entry.word);
  });
  const moving = new Set([...unsteady.keys()].map(formOf));
  const surpluses = [...byForm].map(([form, entries]) => {
    const words = samplesOf.map((_, server) =>
      entries.flatMap(({ word, counts }) => Array<string>((counts[server] ?? 0) - Math.min(...counts)).fill(word)),
    );
    const isOnAll = words.every(({ length }) => length > 0);
    // Away from its place, a time cannot be paired with the same file's time on another server.
    return { words, mayMove: form === ':' || (!isOnAll && entries.some(({ word }) => moving.has(formOf(word)))) };
  });
  return { surpluses, unsteady, hasSteady: unsteady.size < seenIn.size };
}

function formOf(word: string): string {
  return word.replace(/[a-z\d]+/gi, (run) => (/^\d{1,8}$/.test(run) ? '0' : /\d|^.{16}/.test(run) ? '#' : run));
}
