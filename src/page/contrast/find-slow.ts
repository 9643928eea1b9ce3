import { groupBy, isSteady, quantile } from '../../text/collections.js';
import { isWrite, kindOfPath, type Step } from './steps.js';

/** A server that takes at least twice as long as the others, and noticeably so. */
export interface Slowness {
  name: string;
  /** The medians, in milliseconds, of its own times and of the other servers'. */
  time: number;
  usual: number;
}

export const noticeableMilliseconds = 100;
const minTimes = 3;
/** A server that has just turned slow, or recovered, is judged by how it is now. */
const latestTimes = 8;
/** A busy machine adds a few tenths of a second to several answers in a row, and seldom more than this. */
const clearMilliseconds = 400;

/** Three of three, against six answers of the others, are enough where nothing else on the site has been as slow. */
const chanceIfClear = 1 / 80;
/** On a site whose times go up and down, some server is soon unlucky three times. */
const chanceIfUneven = 1 / 1_000_000;

function isSlower(time: number, usual: number): boolean {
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

export interface TimedStep {
  step: Step;
  time: number;
  /** What the quicker answers to its kind of address take. */
  usual: number;
  isSlow: boolean;
  /** It has no like on another server, so `usual` is that of all kinds. It can support a finding, and prove none. */
  isAlone: boolean;
}

/** The steps that were timed, oldest first. Two writes need not ask the same. */
export function compareTimes(steps: readonly Step[]): TimedStep[] {
  const timed = steps.filter(
    (step) => step.server && step.milliseconds !== undefined && (step.status ?? 0) < 400 && !step.isHeldOpen,
  );
  const kinds = groupBy(timed, ({ method, path, status, queryWords, isRevalidated }) =>
    [method, kindOfPath(path), status, queryWords, isRevalidated].join(),
  );
  const usualOf = (some: Step[]): number =>
    some.map(({ milliseconds = 0 }) => milliseconds).sort((a, b) => a - b)[some.length >> 2] ?? 0;
  const usualOfAll = usualOf(timed);
  return [...kinds.values()]
    .flatMap((like) => {
      const isAlone = like.some(isWrite) || isSteady(like, ({ server }) => server);
      const usual = isAlone ? usualOfAll : usualOf(like);
      return like.map((step) => ({
        step,
        time: step.milliseconds ?? 0,
        usual,
        isAlone,
        isSlow: isSlower(step.milliseconds ?? 0, usual),
      }));
    })
    .sort((a, b) => a.step.time - b.step.time);
}

/** The servers that have had more of the slow answers than chance would give them, the slowest first. */
export function findSlowServers(steps: readonly Step[]): (Slowness & { step: Step })[] {
  const compared = compareTimes(steps);
  return [...groupBy(compared, ({ step }) => step.server)]
    .flatMap(([name, all]) => {
      const last = all.findLast(isProof);
      if (!last) return [];
      const like = all.filter(({ step }) => kindOfPath(step.path) === kindOfPath(last.step.path));
      // A server may be slow with everything, or only with what needs its sick disk or connection.
      if (![all, like].some((some) => standsOut(some.slice(-latestTimes), compared))) return [];
      const times = like.slice(-latestTimes).flatMap((one) => (isProof(one) ? one.time : []));
      return { name, time: quantile(times, 0.5), usual: last.usual, step: last.step };
    })
    .sort((a, b) => b.time - a.time);
}

const isProof = ({ isSlow, isAlone }: TimedStep): boolean => isSlow && !isAlone;

/** Whether one server's latest answers are slow, and neither a slow spell of the whole site nor chance explains it. */
function standsOut(own: TimedStep[], compared: TimedStep[]): boolean {
  const slow = own.filter(({ isSlow }) => isSlow);
  const [first, last] = [slow[0]?.step, slow.at(-1)?.step];
  if (!first || !last || slow.length < Math.max(minTimes, 0.75 * own.length)) return false;
  if (slow.filter(isProof).length < 2) return false;
  const isOthers = ({ step }: TimedStep): boolean => step.server !== first.server;
  // Times come in spells, so only the answers from about the same time are compared.
  const from = Math.max(0, compared.findIndex((one) => one === own[0]) - latestTimes);
  const others = compared.slice(from).filter(isOthers);
  if (!others.some(({ step, isSlow }) => !isSlow && step.time > first.time && step.time < last.time)) return false;

  const delay = Math.min(...slow.map(({ time, usual }) => time - usual));
  const isAsSlow = ({ time, usual, isSlow }: TimedStep): boolean => isSlow && time - usual > delay / 2;
  // Something heavy of its own kind, such as a sign-in, does not make a site uneven unless it takes as long.
  const isUneven = (one: TimedStep): boolean => (one.isAlone ? one.time - one.usual >= delay : isAsSlow(one));
  const isClear = delay >= clearMilliseconds && slow.length === own.length && !compared.filter(isOthers).some(isUneven);
  const chance = chanceOf(slow.length, own.length, others.filter(isClear ? isUneven : isAsSlow).length, others.length);
  return chance <= (isClear ? chanceIfClear : chanceIfUneven);
}

/** The chance that a server's answers hold this many of the slow ones, were all answers dealt out at random. */
function chanceOf(ownSlow: number, own: number, othersSlow: number, others: number): number {
  const ways = (count: number, of: number): number => (count === 0 ? 1 : (ways(count - 1, of - 1) * of) / count);
  const [slow, all] = [ownSlow + othersSlow, own + others];
  return (ways(ownSlow, slow) * ways(own - ownSlow, all - slow)) / ways(own, all);
}
