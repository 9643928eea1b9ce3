import { findDifferences } from './find-differences.js';
import { findLimits } from './find-limits.js';
import { findPins } from './find-pins.js';
import { profileServers } from './profile-servers.js';
import type { SampleLog } from './sample-log.js';
import { groupBy } from './sample.js';
import { tally } from './tally.js';
import type { SurveyReport, SurveyState } from './types.js';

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
  return { ...report, differences: findDifferences(profiles), limits: findLimits(report, samples, profiles) };
}
