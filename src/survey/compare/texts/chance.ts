import { groupBy } from '../../../text/collections.js';
import type { Place } from './places.js';

/** A server's samples, as far as chance is concerned. */
type TimedSamples = readonly { startedAt: number; endedAt: number }[];

/**
 * The chance that whole servers would give one value and nothing else, if each response drew its value at random.
 * `values` has each server's samples.
 */
export function chanceOfSteadiness(values: readonly (readonly string[])[]): number {
  const all = values.flat();
  const steady = groupBy(values, (own) => (new Set(own).size === 1 ? own[0] : undefined));
  const chances = [...steady].map(([value, servers]) => {
    const [times, drawn] = [all.filter((other) => other === value).length, servers.flat().length];
    return logChoose(times, drawn) - logChoose(all.length, drawn) + logChoose(values.length, servers.length);
  });
  return Math.exp(Math.min(0, ...chances));
}

/** Whether one change on all servers at once, such as an edit of the page, could explain who gave what. */
export function followsTime(servers: readonly TimedSamples[], keys: readonly string[]): boolean {
  const spans = [...new Set(keys)].map((kind) => {
    const samples = servers.filter((_, index) => keys[index] === kind).flat();
    const firstEnd = Math.min(...samples.map(({ endedAt }) => endedAt));
    return { firstEnd, lastStart: Math.max(...samples.map(({ startedAt }) => startedAt)) };
  });
  return spans.every((a, index) =>
    spans.slice(index + 1).every((b) => a.lastStart < b.firstEnd || b.lastStart < a.firstEnd),
  );
}

/** How many things were seen to come and go, each of which is one more try for luck. A token never comes twice. */
export function countCoins(varying: readonly Place[], unsteadyWords: Iterable<readonly number[]>): number {
  const places = varying.filter(({ texts }) => new Set(texts).size < texts.length);
  return places.length + [...unsteadyWords].filter((samples) => samples[0] !== samples.at(-1)).length;
}

function logChoose(total: number, size: number): number {
  let sum = 0;
  for (let taken = 0; taken < size; taken++) sum += Math.log((total - taken) / (taken + 1));
  return sum;
}
