import { type HostHealth, isRecent } from '../health/health-record.js';
import type { Contrast } from './contrast.js';
import { findWrongClocks } from './find-clock.js';
import { findDisagreements } from './find-disagreement.js';
import { findSlowServers } from './find-slow.js';
import { changesCookies, type Step } from './steps.js';

/** Three expiries in this time are no longer a healthy site's. */
const judgedMilliseconds = 30 * 60_000;

/** A paint and the recorder ask about the same steps. */
const judged = new WeakMap<HostHealth, { version: string; contrasts: Contrast[] }>();

/** The contrasts that a host has shown in the last few minutes, the most telling first. */
export function contrastsOf(health: HostHealth, now: number): Contrast[] {
  const version = `${health.steps.length} ${health.changedAt}`;
  const known = judged.get(health);
  const contrasts = known?.version === version ? known.contrasts : findContrasts(health);
  judged.set(health, { version, contrasts });
  return contrasts.filter(({ step }) => isRecent(step.time, now));
}

function findContrasts({ origin, steps: all, changedAt, surveyed, checked }: HostHealth): Contrast[] {
  const steps = all.filter(({ time }) => changedAt - time < judgedMilliseconds);
  const has = (isMeant: (step: Step) => boolean): boolean => steps.some(isMeant);
  const disagreements = has((step) => (step.status ?? 0) >= 300 || step.fault !== undefined || changesCookies(step))
    ? findDisagreements(steps)
    : [];
  const slow = findSlowServers(steps);
  const slowInSurvey = (surveyed?.slow ?? []).filter(({ name }) => !slow.some((other) => other.name === name));
  const clocks = has(({ ahead }) => ahead !== undefined) ? findWrongClocks(steps) : [];
  return [
    ...disagreements.flatMap((found) => found.failures.slice(-1).map((step) => ({ ...found, origin, step }))),
    ...(checked ? [checked] : []),
    ...[...slow, ...slowInSurvey].map((found) => ({
      ...found,
      kind: 'slowServer' as const,
      origin,
      blamed: [found.name],
    })),
    ...clocks.map((found) => ({ ...found, kind: 'wrongClock' as const, origin, blamed: [found.name] })),
  ];
}
