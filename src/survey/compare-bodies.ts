import type { Profile } from './profile-servers.js';
import { toDifference } from './server-groups.js';
import { compareTexts, type Comparison } from './texts/compare-texts.js';
import type { Difference } from './types.js';

export interface BodyComparison {
  differences: Difference[];
  /** For each server. Two that are equal agree. Absent where the bodies could not be compared. */
  keys?: string[];
  /** `dropped` is that too few texts fitted in memory. */
  doubt?: Comparison['doubt'] | 'dropped';
}

export function compareBodies(profiles: readonly Profile[]): BodyComparison {
  const bodies = profiles.flatMap(({ samples }) => samples.flatMap(({ body }) => body ?? []));
  const servers = profiles.map(({ aliases, samples }) => ({
    aliases,
    samples: samples.flatMap(({ body, startedAt, endedAt }) =>
      body?.text === undefined ? [] : { text: body.text, startedAt, endedAt },
    ),
  }));
  const hashes = profiles.map(({ samples }) => samples[0]?.body?.hash ?? '');
  const areSteady = profiles.every(({ body }) => body);
  // An image or an archive has no words to compare or to quote.
  const isBinary = bodies.some(({ text }) => text?.slice(0, 1024).includes('\0'));
  if (isBinary && !areSteady) return { differences: [], doubt: 'varies' };
  const needsNoText = isBinary || (areSteady && new Set(hashes).size === 1);
  if (!needsNoText && servers.some(({ samples }) => samples.length < (areSteady ? 1 : 2))) {
    return { differences: [], doubt: 'dropped' };
  }

  const { keys, quotes, doubt }: Comparison = needsNoText
    ? { keys: hashes, quotes: [] }
    : compareTexts(servers, { areCut: bodies.some(({ capped }) => capped) });
  const stances = profiles.map(({ name }, index) => {
    const key = keys[index] ?? '';
    return { name, key, value: hashes[keys.indexOf(key)] ?? null };
  });
  const saysNothing = doubt === 'luck' || doubt === 'varies';
  return { differences: toDifference('body', stances, quotes), doubt, ...(!saysNothing && { keys }) };
}
