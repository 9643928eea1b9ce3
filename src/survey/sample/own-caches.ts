import { groupBy } from '../../text/collections.js';
import type { Sample } from './sample.js';

/** A shared cache repeats one server's copy many times before it takes another's. Servers' own caches answer by turns. */
const longestUsualRun = 8;

/**
 * Which cache hits for one address came from a cache of the server's own, and so show what that server gives visitors.
 *
 *   web-1 HIT, web-2 HIT, web-3 HIT, web-1 HIT, …   each server has a cache
 *   web-1 HIT, web-2,     web-3,     web-1 HIT, …   web-1 alone has one
 *   web-1 HIT, web-1 HIT, web-1 HIT, web-1 HIT, …   one cache stands in front of them all
 */
export function findOwnHits(samples: readonly Sample[]): Set<Sample> {
  const senderOf = ({ server, address }: Sample): string | undefined => server ?? address;
  const answers = samples.filter((sample) => sample.status !== undefined && senderOf(sample) !== undefined);
  const takeTurns = (some: readonly Sample[]): boolean => {
    const senders = some.map(senderOf);
    const runs = senders.filter((sender, index) => sender !== senders[index - 1]).length;
    return runs > 1 && runs * longestUsualRun > some.length;
  };

  const hits = answers.filter(({ isHit }) => isHit);
  const [first] = hits;
  if (!first || groupBy(hits, senderOf).size > 1) return new Set(takeTurns(hits) ? hits : []);
  const since = answers.slice(answers.indexOf(first));
  const misses = since.filter((sample) => !sample.isHit && senderOf(sample) === senderOf(first));
  // A server's own copy may expire once. If it answers by itself more often, those answers are enough to compare it.
  return new Set(misses.length < Math.min(2, hits.length) && takeTurns(since) ? hits : []);
}
