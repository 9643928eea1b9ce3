import { isSuccess } from '../../http/responses.js';
import { groupBy } from '../../text/collections.js';
import { defaultCount, maxCount } from '../bounds.js';
import { isDirect, type Sample } from './sample.js';

/** Enough to show what is steady on a server. */
const responsesEach = 4;
/** Where the balancer picks at random, this many miss a canary with 5% of the traffic in one survey of 170. */
const countAtRandom = 100;
/** Where one server gave every answer, this many miss a canary with 10% in one survey of 500. */
const countOfOne = 60;
/** The accepted chance of missing a further server that has as much traffic as the others. */
const missChance = 0.002;

/**
 * How many requests it takes in all, by what these have shown, until each server has enough responses and a further
 * server is unlikely. `rounds` are the numbers of samples at the moments when no request was under way.
 */
export function countNeeded(samples: readonly Sample[], rounds: readonly number[], expected?: number): number {
  const answers = samples.filter((sample) => isDirect(sample) && sample.server !== undefined);
  const counts = [...groupBy(answers, ({ server }) => server).values()].map(({ length }) => length);
  // More of the same would show nothing new, and each request that hangs costs the whole time limit.
  const isFutile = !answers.some(({ status }) => isSuccess(status)) || samples.some(({ error }) => error === 'timeout');
  if (isFutile || answers.length * 10 < samples.length) return defaultCount;

  const done = samples.length;
  const servers = counts.length;
  const lacking = responsesEach - Math.min(...counts);
  const forRarest = done + lacking * Math.max(servers, Math.ceil(done / 10));
  const forEach = lacking <= 0 ? 0 : done < servers * responsesEach ? servers * responsesEach : forRarest;
  const isBroken = samples.some(({ error, status = 0 }) => error !== undefined || status >= 500);
  if (expected !== undefined && servers >= expected) return Math.min(forEach, maxCount);
  if (expected !== undefined && !isBroken) return Math.min(Math.max(forEach, 2 * done), maxCount);

  const atRandom = Math.max(countAtRandom, Math.ceil(Math.log(missChance) / Math.log(servers / (servers + 1))));
  const isMostlyCached = answers.length * 2 < done;
  const forFurther = servers === 1 ? (isMostlyCached ? 0 : countOfOne) : takesTurns(samples, rounds) ? 0 : atRandom;
  return Math.min(Math.max(forEach, forFurther), maxCount);
}

/** Whether the servers came up more evenly than luck would have it. A round robin has then shown them all. */
function takesTurns(samples: readonly Sample[], rounds: readonly number[]): boolean {
  // A server that is down takes its turn too.
  const turns = samples.map(({ server, tried }) => tried?.[0] ?? server ?? '');
  const counts = new Map(turns.map((server) => [server, 0]));
  const spreads = turns.map((server) => {
    counts.set(server, (counts.get(server) ?? 0) + 1);
    return Math.max(...counts.values()) - Math.min(...counts.values());
  });
  // Requests overtake each other within a round, and other visitors take a turn now and then.
  return rounds.every((size) => (spreads[size - 1] ?? 0) <= 1) || (counts.size > 2 && Math.max(...spreads) <= 2);
}
