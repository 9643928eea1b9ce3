import { keptPath } from '../../http/addresses.js';
import { type HostHealth, isRecent } from '../../page/health/health-record.js';
import { quantile } from '../../text/collections.js';
import { defaultCount } from '../bounds.js';
import type { SurveyReport } from '../types.js';

/** What a finished survey adds to its host's record: its slow servers, and those that answered this address lately and not now. */
export function surveyedHealth(health: HostHealth, report: SurveyReport, time: number): HostHealth['surveyed'] {
  const path = keptPath(new URL(report.url).pathname);
  const servers = report.servers.filter(({ count }) => count > 0);
  const met = servers.map(({ name }) => ({ name, time }));
  const earlier = health.surveyed?.path === path ? [...health.surveyed.gone, ...health.surveyed.met] : [];
  const visited = health.steps.flatMap((step) =>
    step.path === path && step.server ? { name: step.server, time: step.time } : [],
  );
  const lastSeen = new Map([...earlier, ...visited].sort((a, b) => a.time - b.time).map((seen) => [seen.name, seen]));
  // A short survey misses servers by chance, and one server alone may be all that a single connection reaches.
  const isThorough = report.completed >= Math.max(defaultCount, 4 * lastSeen.size) && met.length > 1;
  const gone = [...lastSeen.values()].filter(
    (seen) => isThorough && isRecent(seen.time, time) && !met.some(({ name }) => name === seen.name),
  );

  const usual = quantile(
    servers.flatMap(({ slow, medianMs }) => (slow ? [] : medianMs)),
    0.5,
  );
  const slow = servers.flatMap(({ name, slow, medianMs }) => {
    const step = { time, server: name, method: 'GET', path, type: 'main_frame', address: 0 };
    return slow ? { name, time: medianMs, usual, step } : [];
  });
  return { path, met, gone, slow };
}
