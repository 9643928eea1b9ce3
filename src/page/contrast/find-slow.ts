import { groupBy, quantile } from '../../text/collections.js';
import { evidenceOfDelay, type Timing } from './delay-evidence.js';
import { isWrite, kindOfPath, kindOfWork, type Step } from './steps.js';

/** A server that takes at least twice as long as the others, and noticeably so. */
export interface Slowness {
  name: string;
  /** The medians, in milliseconds, of its own times and of the other servers'. */
  time: number;
  usual: number;
}

const noticeableMilliseconds = 100;
const minTimes = 3;
/** Without a like request that another server has answered quickly, it takes more to rule out a few heavy pages. */
const minCounted = { withLike: 2, without: 4 };
/** A slow server may still answer a few addresses quickly, from its memory. */
const maxQuick = 2;
/** A server that has just turned slow, or recovered, is judged by how it is now. */
const latestOfServer = 10;
const latestOfSite = 60;

/** Each bit halves the chance that a healthy farm gave these times. The recorded journeys set them. */
const bits = {
  enough: 9,
  /** Against: only some of the server's answers are judged. A long visit gives every server an unlucky few. */
  forSome: 8,
  /** Against: each quick answer among the slow ones. */
  quick: 5,
  /** Against: no other server was quick between the slow answers, so the whole site may have had a slow spell. */
  inRow: 3,
};

export function isSlower(time: number, usual: number): boolean {
  return time > Math.max(2 * usual, usual + noticeableMilliseconds);
}

/** For the times of one address, as a survey has them. */
export function findSlow(timesByServer: ReadonlyMap<string, readonly number[]>): Slowness[] {
  const timed = [...timesByServer];
  return timed.flatMap(([name, times]) => {
    const others = timed.flatMap(([other, itsTimes]) => (other === name ? [] : itsTimes));
    if (times.length < minTimes || others.length < minTimes) return [];
    const usual = quantile(others, 0.5);
    return isSlower(quantile(times, 0.25), usual) ? { name, time: quantile(times, 0.5), usual } : [];
  });
}

type TimedStep = Timing & { step: Step };
type SlowServer = Slowness & { step: Step };

const timesOf = (some: TimedStep[]): number[] => some.map(({ milliseconds }) => milliseconds);
const medianOf = (some: TimedStep[]): number => quantile(timesOf(some), 0.5);

/** The servers whose latest answers are slower than chance or a slow spell of the site explains, the slowest first. */
export function findSlowServers(steps: readonly Step[]): SlowServer[] {
  // This runs all through a burst of requests, and most sites have nothing slow to judge.
  if (steps.filter(({ milliseconds = 0 }) => isSlower(milliseconds, 0)).length < minTimes) return [];
  const timed = steps
    .filter((step) => step.server && step.milliseconds !== undefined && (step.status ?? 0) < 500 && !step.isHeldOpen)
    .map((step) => ({ step, kind: kindOfWork(step), end: step.time, milliseconds: step.milliseconds ?? 0 }));
  return [...groupBy(timed, ({ step }) => step.server)]
    .flatMap(([name, own]) => judgeServer(name, own, timed.slice(-latestOfSite)) ?? [])
    .sort((a, b) => b.time - a.time);
}

function judgeServer(name: string, own: TimedStep[], site: TimedStep[]): SlowServer | undefined {
  const others = site.filter(({ step }) => step.server !== name);
  const quick = quantile(timesOf(others), 0.25);
  const isSlow = ({ milliseconds }: TimedStep): boolean => isSlower(milliseconds, quick);
  if (!own.slice(-latestOfServer).some(isSlow)) return undefined;
  const othersByKind = groupBy(others, ({ kind }) => kind);
  // Two writes to one address need not ask the same.
  const likeOf = ({ step, kind }: TimedStep): TimedStep[] | undefined =>
    isWrite(step) ? undefined : othersByKind.get(kind);

  for (const [index, run] of runsOf(own, isSlow).entries()) {
    const slow = run.filter(isSlow);
    const last = slow.at(-1);
    const quickCount = run.length - slow.length;
    if (!last || slow.length < minTimes || quickCount > maxQuick) continue;
    const quickSince = firstQuickSince(others, slow);
    if (!quickSince) continue;
    // One heavy operation may always fall to one server of a round robin, so it counts once.
    const counted = slow.filter((one) => {
      const like = likeOf(one);
      return like ? !isTimeLimit(one, like) : one === slow.find(({ kind }) => kind === one.kind);
    });
    const proof = slow.findLast((one) => isSlower(one.milliseconds, medianOf(likeOf(one) ?? [one])));
    if (proof ? counted.length < minCounted.withLike : counted.length < minCounted.without || !isInPool(own, others))
      continue;
    const rest = site.filter((one) => !run.includes(one));
    const against =
      bits.quick * quickCount + (index === 0 ? 0 : bits.forSome) + (quickSince.end < last.end ? 0 : bits.inRow);
    if (evidenceOfDelay(counted, rest) - against < bits.enough) continue;

    const shown = slow.filter(({ kind }) => kind === (proof?.kind ?? kind));
    return {
      name,
      time: medianOf(shown),
      usual: medianOf((proof && likeOf(proof)) ?? others),
      step: (proof ?? last).step,
    };
  }
  return undefined;
}

/**
 * The stretches of a server's answers that may share a delay, starting with all of its latest. It may have turned slow
 * lately, which shows as a leap in the time. And it may be slow only with what needs its sick disk or connection.
 */
function runsOf(own: TimedStep[], isSlow: (one: TimedStep) => boolean): TimedStep[][] {
  const latest = own.slice(-latestOfServer);
  const kinds = [...groupBy(own, ({ kind }) => kind).values()].filter((some) =>
    some.some((one) => latest.includes(one)),
  );
  return [latest, ...kinds.map((some) => some.slice(-latestOfServer))].flatMap((some) =>
    some.flatMap((first, from) => {
      const isLeap = isSlow(first) && isSlower(first.milliseconds, some[from - 1]?.milliseconds ?? 0);
      return from === 0 || isLeap ? [some.slice(from)] : [];
    }),
  );
}

/** A server that answers only addresses of its own, such as an API's, may rightly be slower than those for the pages. */
function isInPool(own: TimedStep[], others: TimedStep[]): boolean {
  const paths = new Set(others.map(({ step }) => kindOfPath(step.path)));
  return own.some(({ step }) => paths.has(kindOfPath(step.path)));
}

/** A long poll that has no news ends after the same time on any server. */
function isTimeLimit({ milliseconds }: TimedStep, like: TimedStep[]): boolean {
  return like.some((other) => Math.abs(other.milliseconds / milliseconds - 1) < 0.02);
}

/** The first of the other servers' answers that was quicker than all of these, since they began. */
function firstQuickSince(others: TimedStep[], slow: TimedStep[]): TimedStep | undefined {
  const least = Math.min(...timesOf(slow));
  return others.find(({ end, milliseconds }) => end > (slow[0]?.end ?? 0) && milliseconds < least);
}
