import { findDifferences } from './find-differences.js';
import { findLimits } from './find-limits.js';
import { findPins } from './find-pins.js';
import { profileServers } from './profile-servers.js';
import { groupBy, type Sample, type SampleLog } from './sample.js';
import type { SurveyReport, SurveyState, Tally } from './types.js';

const collator = new Intl.Collator('en', { numeric: true });

export function buildReport(url: string, requested: number, state: SurveyState, log: SampleLog): SurveyReport {
  const { samples } = log;
  const byServer = new Map([...groupBy(samples, ({ server }) => server)].sort(([a], [b]) => collator.compare(a, b)));
  const unnamed = samples.filter(({ server }) => server === undefined);
  const pins = findPins(samples);
  const report: SurveyReport = {
    version: 1,
    url,
    state,
    requested,
    completed: samples.length,
    servers: [...byServer].map(([name, own]) => ({
      name,
      ...tally(own, samples.length),
      ...(pins.has(name) && { pin: pins.get(name) }),
    })),
    ...(unnamed.length > 0 && { unnamed: tally(unnamed, samples.length) }),
    differences: [],
    limits: [],
  };
  // Early on, a value may be steady only because it has had no chance to change.
  if (state === 'running') return report;
  const profiles = profileServers(byServer, log.texts);
  const compared = profiles.filter(({ body, status = 0 }) => body && status >= 200 && status < 300);
  return {
    ...report,
    differences: findDifferences(profiles),
    limits: findLimits(report, samples, profiles),
    compared: compared.map(({ name }) => name),
  };
}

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
