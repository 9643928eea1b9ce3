import { groupBy, quantile } from '../../text/collections.js';
import type { Step } from './steps.js';

/** Tokens and signed links mostly allow for this much. */
export const wrongClockSeconds = 60;
const steadySeconds = 10;
const latestDates = 4;

export interface WrongClock {
  name: string;
  /** By how many seconds it is ahead of the other servers. It is behind if this is negative. */
  ahead: number;
  step: Step;
}

/**
 * The servers whose `Date` is steadily off from the others'. A cache that does not say so sends an old `Date` too, but
 * one that grows older. The browser's own clock may be wrong, so it only settles which of two servers is.
 */
export function findWrongClocks(steps: readonly Step[], minDates = 2): WrongClock[] {
  const clocks = [...groupBy(steps, ({ server }) => server)].flatMap(([name, all]) => {
    const own = all.slice(-latestDates);
    const aheads = own.map(({ ahead = 0 }) => ahead);
    const [first, step] = [own[0], own.at(-1)];
    const isSteady = Math.max(...aheads) - Math.min(...aheads) <= steadySeconds;
    return first && step && isSteady
      ? { name, ahead: quantile(aheads, 0.5), since: first.time, count: own.length, step }
      : [];
  });
  const agreeing = ({ ahead }: { ahead: number }): number =>
    clocks.filter((other) => Math.abs(other.ahead - ahead) <= steadySeconds).length;
  const [right] = clocks.toSorted((a, b) => agreeing(b) - agreeing(a) || Math.abs(a.ahead) - Math.abs(b.ahead));
  if (!right) return [];
  return clocks.flatMap(({ name, ahead, since, count, step }) => {
    // Had the browser's clock been set meanwhile, no server would have given the right time since.
    const wasRightMeanwhile = steps.some(
      (other) =>
        other.server !== undefined &&
        Math.abs((other.ahead ?? 0) - right.ahead) <= steadySeconds &&
        (minDates < 2 || (other.time > since && other.time < step.time)),
    );
    const isWrong = count >= minDates && Math.abs(ahead - right.ahead) >= wrongClockSeconds && wasRightMeanwhile;
    return isWrong ? { name, ahead: ahead - right.ahead, step } : [];
  });
}
