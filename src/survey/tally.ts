import { groupBy, type Sample } from './sample.js';
import type { Tally } from './types.js';

export function tally(samples: readonly Sample[], total: number): Tally {
  const times = samples.map(({ startedAt, endedAt }) => endedAt - startedAt).sort((a, b) => a - b);
  const middle = (times.length - 1) / 2;
  const median = ((times[Math.floor(middle)] ?? 0) + (times[Math.ceil(middle)] ?? 0)) / 2;
  const byStatus = groupBy(samples, ({ status }) => status);
  return {
    count: samples.length,
    share: samples.length / total,
    medianMs: Math.round(median),
    slowestMs: Math.round(times.at(-1) ?? 0),
    statuses: Object.fromEntries([...byStatus].map(([status, group]) => [status, group.length])),
    failures: samples.filter(({ error, status = 0 }) => error !== undefined || status >= 500).length,
    errors: [...groupBy(samples, ({ error }) => error)].map(([cause, group]) => ({ cause, count: group.length })),
    cached: samples.filter(({ replayed }) => replayed).length,
  };
}
