import { groupBy, isSteady, quantile, sumOf } from '../../text/collections.js';
import { isWrite, kindOfWork, type Step } from './steps.js';

/** A server that takes at least twice as long as the others, and noticeably so. */
export interface Slowness {
  name: string;
  /** The medians, in milliseconds, of its own times and of the other servers'. */
  time: number;
  usual: number;
}

const noticeableMilliseconds = 100;
/** A busy machine adds a few tenths of a second to several answers in a row, and seldom more than this. */
const busyMilliseconds = 400;
const minTimes = 3;
/** A server that has just turned slow, or recovered, is judged by how it is now. */
const latestTimes = 10;

/** Evidence is counted in bits: each halves the chance that a healthy farm gave these times. The recorded journeys set them. */
const bits = {
  /** Enough, where all of a server's answers are slow. */
  enough: 8,
  /** Enough for some of them, since a long visit gives every server a few unlucky answers in a row. */
  enoughForSome: 14,
  /** The most that one slow answer gives. */
  slow: 5,
  /** The most that the delay's length gives. It gives none if another server has taken as long, as with long polls. */
  long: 2,
  /** Against: an answer that was not slow. */
  quick: 5,
  /** Against: the longest delay is twice the shortest. Heavy pages and a busy machine are slow by all sorts of amounts. */
  uneven: 9,
};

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
  /** The same for requests that should take about as long. */
  kind: string;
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
    (step) => step.server && step.milliseconds !== undefined && (step.status ?? 0) < 500 && !step.isHeldOpen,
  );
  const usualOf = (some: Step[]): number =>
    some.map(({ milliseconds = 0 }) => milliseconds).sort((a, b) => a - b)[(some.length - 1) >> 2] ?? 0;
  const usualOfAll = usualOf(timed);
  return [...groupBy(timed, kindOfWork)]
    .flatMap(([kind, like]) => {
      const isAlone = like.some(isWrite) || isSteady(like, ({ server }) => server);
      const usual = isAlone ? usualOfAll : usualOf(like);
      return like.map((step) => {
        const time = step.milliseconds ?? 0;
        return { step, kind, time, usual, isAlone, isSlow: isSlower(time, usual) };
      });
    })
    .sort((a, b) => a.step.time - b.step.time);
}

/** The servers whose latest answers are slower than chance or a slow spell of the site explains, the slowest first. */
export function findSlowServers(steps: readonly Step[]): (Slowness & { step: Step })[] {
  // This runs all through a burst of requests, and most sites have nothing slow to compare.
  const isLong = ({ milliseconds = 0 }: Step): boolean => milliseconds > noticeableMilliseconds;
  const mayBeSlow = (own: Step[]): boolean =>
    own.filter(isLong).length >= minTimes && own.slice(-latestTimes).some(isLong);
  if (
    ![...groupBy(steps, ({ server, milliseconds }) => (milliseconds === undefined ? undefined : server)).values()].some(
      mayBeSlow,
    )
  )
    return [];
  const compared = compareTimes(steps);
  return [...groupBy(compared, ({ step }) => step.server)]
    .flatMap(([name, own]) => {
      const last = own.slice(-latestTimes).findLast(isProof);
      if (!last) return [];
      const like = own.filter(({ kind }) => kind === last.kind).slice(-latestTimes);
      // A server may have turned slow lately, and with everything or only with what needs its sick disk or connection.
      const runs = [own.slice(-latestTimes), like].flatMap((some) => some.map((_, from) => some.slice(from)));
      const standsOut = (run: TimedStep[]): boolean =>
        evidenceOf(run, compared) >= (run.length === own.length ? bits.enough : bits.enoughForSome);
      const times = like.filter(isProof).map(({ time }) => time);
      return runs.some(standsOut) ? { name, time: quantile(times, 0.5), usual: last.usual, step: last.step } : [];
    })
    .sort((a, b) => b.time - a.time);
}

const isProof = ({ isSlow, isAlone }: TimedStep): boolean => isSlow && !isAlone;
const delayOf = ({ time, usual }: TimedStep): number => time - usual;

/** How strongly some answers of one server say that it adds a delay to each, in bits. */
function evidenceOf(run: TimedStep[], compared: TimedStep[]): number {
  const slow = run.filter(({ isSlow }) => isSlow);
  if (slow.length < minTimes || !slow.some(isProof)) return 0;
  const places = slow.map((one) => compared.indexOf(one));
  const delay = Math.min(...slow.map(delayOf));
  const isOthers = ({ step }: TimedStep): boolean => step.server !== slow[0]?.step.server;
  const wasQuickBetween = (from?: number, to?: number): boolean =>
    compared.slice(from, to).some((one) => isOthers(one) && delayOf(one) < delay / 2);
  if (!wasQuickBetween(places[0], places.at(-1))) return 0;

  // Times come in spells, so only the answers from about the same time are compared.
  const others = compared.slice(Math.max(0, (places[0] ?? 0) - 2 * latestTimes)).filter(isOthers);
  const each = Math.min(bits.slow, -Math.log2(2 * chanceOf(delay, others.map(delayOf))));
  const shares = slow.map(({ kind, isAlone }, index) => {
    // One heavy operation may always fall to the same server of a round robin, so it counts once.
    if (isAlone && slow.slice(0, index).some((other) => other.kind === kind)) return 0;
    return index === 0 || wasQuickBetween(places[index - 1], places[index]) ? 1 : 0.5;
  });
  const unevenness = Math.log2(Math.max(...slow.map(delayOf)) / delay);
  const against = bits.quick * (run.length - slow.length) + bits.uneven * unevenness;
  const length = Math.min(
    others.some((one) => delayOf(one) >= delay) ? 0 : bits.long,
    Math.log2(delay / busyMilliseconds),
  );
  return each * sumOf(shares, Number) + length - against;
}

/** The share of healthy answers that have about this delay. Beyond those seen, twice as long is taken for half as likely. */
function chanceOf(delay: number, healthy: number[]): number {
  const common = Math.max(noticeableMilliseconds, quantile(healthy, 0.75));
  return (healthy.filter((other) => other >= 0.8 * delay).length + Math.min(1, common / delay)) / (healthy.length + 1);
}
