import { isSlower } from '../contrast/find-slow.js';
import type { Step } from '../contrast/steps.js';
import type { Finding } from '../findings/findings.js';
import type { PageEvidence } from '../findings/page-evidence.js';
import { isRecent } from './health-record.js';
import { type ServerSummary, summariseHealth } from './summarise-health.js';

/** One server's share of the site's recent requests. */
export interface StripRow extends ServerSummary {
  /** `place` runs from 0 for the oldest request to 1 for the latest. */
  ticks: { place: number; kind: 'fine' | 'failed' | 'slow' }[];
  /** Its failures, and the answers that a finding counts against it. */
  faults: number;
  slow: number;
  standsOut: boolean;
}

const maxTicks = 60;

/** The rows that stand out come first. */
export function stripOf({ health = [], now }: PageEvidence, findings: readonly Finding[]): StripRow[] {
  const refused = new Set(findings.flatMap((finding) => ('failures' in finding ? finding.failures : [])));
  const slowServers = findings.flatMap((finding) => (finding.kind === 'slowServer' ? finding : []));
  const hasFailed = (step: Step): boolean => refused.has(step) || (step.status ?? 0) >= 500;
  const isSlow = (step: Step): boolean =>
    !step.isHeldOpen &&
    !hasFailed(step) &&
    slowServers.some(({ name, usual }) => name === step.server && isSlower(step.milliseconds ?? 0, usual));
  const recent = health
    .flatMap(({ origin, steps }) => steps.filter(({ time }) => isRecent(time, now)).map((step) => ({ origin, step })))
    .sort((a, b) => a.step.time - b.step.time);
  const drawn = recent.slice(-maxTicks);

  return summariseHealth(health, now)
    .map((summary): StripRow => {
      const isOwn = ({ origin, step }: (typeof recent)[number]): boolean =>
        origin === summary.origin && step.server === summary.server;
      const own = recent.filter(isOwn).map(({ step }) => step);
      const faults = summary.failures + own.filter((step) => refused.has(step) && (step.status ?? 0) < 500).length;
      const slow = own.filter(isSlow).length;
      const ticks = drawn.flatMap((one, index) => {
        const kind = hasFailed(one.step) ? 'failed' : isSlow(one.step) ? 'slow' : 'fine';
        return isOwn(one) ? ({ place: index / Math.max(drawn.length - 1, 1), kind } as const) : [];
      });
      return { ...summary, ticks, faults, slow, standsOut: faults + slow > 0 };
    })
    .sort((a, b) => b.faults - a.faults || b.slow - a.slow);
}
