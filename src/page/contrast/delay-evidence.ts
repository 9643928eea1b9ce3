import { sumOf } from '../../text/collections.js';

export interface Timing {
  /** The same for requests that ask for the same work. */
  kind: string;
  /** When its first byte came, and how long that took. */
  end: number;
  milliseconds: number;
}

/**
 * How much an answer's time says about another's. A busy machine slows every answer for a few seconds, so a neighbour in
 * time says most. `none` is the weight of a time that is like none seen so far.
 */
const weights = { any: 1, sameKind: 4, neighbour: 10, none: 0.3 };
const neighbourMilliseconds = 7000;
/** Times vary by a share, not by an amount. So they are compared as logarithms, and these are spreads of those. */
const spreads = { like: 0.35, none: 1.4 };
const commonMilliseconds = 200;
/** A busy machine often adds less than this to a few answers, so a shorter delay has to show more clearly. */
const busyMilliseconds = 500;
/** The delays that are tried leave these shares of the quickest suspect for its work: 60%, 36%, 22% and so on. */
const workShares = Array.from({ length: 9 }, (_, index) => 0.6 ** (index + 1));

/**
 * How much better one delay explains the suspects' times than the site's ordinary ups and downs do, in bits.
 *
 *     others    96  186  145   47
 *     suspects 930  955  973  948     less 850 ms, these are like the others: a delay
 *     suspects 400 1500 4000  900     no one amount makes these like the others: heavy pages
 */
export function evidenceOfDelay(suspects: readonly Timing[], others: readonly Timing[]): number {
  const least = Math.min(...suspects.map(({ milliseconds }) => milliseconds));
  const knownWorks = others.map((other) => toWork(other, 0));
  const likelihoodWith = (delay: number): number => {
    const known = [...knownWorks];
    let likelihood = 1;
    for (const suspect of suspects) {
      const work = toWork(suspect, delay);
      likelihood *= densityOf(work, known);
      known.push(work);
    }
    return likelihood;
  };
  const withDelay = sumOf(workShares, (share) => {
    const delay = least * (1 - share);
    // Beforehand, a delay is as likely to be between 1 and 2 s as between 2 and 4 s.
    const chance = ((share / (1 - share)) * Math.min(1, delay / busyMilliseconds) ** 3) / 8;
    return chance * likelihoodWith(delay);
  });
  return Math.log2(withDelay / likelihoodWith(0));
}

/** An answer without its delay. `size` is the logarithm of its time. */
interface Work extends Omit<Timing, 'milliseconds'> {
  size: number;
}

function toWork({ kind, end, milliseconds }: Timing, delay: number): Work {
  // A few milliseconds more or less say nothing, however quick the answer.
  return { kind, end, size: Math.log(milliseconds - delay + 10) };
}

/** How likely a healthy answer is to take just this long, going by those that are known. */
function densityOf({ kind, end, size }: Work, known: readonly Work[]): number {
  let total = weights.none;
  let sum = total * bell(size - Math.log(commonMilliseconds), spreads.none);
  for (const other of known) {
    const isNeighbour = Math.abs(other.end - end) < neighbourMilliseconds;
    const weight = weights.any + (other.kind === kind ? weights.sameKind : 0) + (isNeighbour ? weights.neighbour : 0);
    sum += weight * bell(size - other.size, spreads.like);
    total += weight;
  }
  return sum / total / Math.exp(size);
}

/** Student's curve with three degrees of freedom, which allows for the odd answer that takes far longer. */
function bell(distance: number, spread: number): number {
  const widening = 1 + (distance * distance) / (3 * spread * spread);
  return 1 / (widening * widening * spread);
}
