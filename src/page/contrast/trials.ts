import type { Step } from './steps.js';

/** A request that could have gone either way. */
export interface Trial {
  step: Step;
  server: string;
  /** The server of the step that this one builds on, such as the sign-in or the page with the form. */
  before?: string;
  failed: boolean;
  /** How odd it would be on a healthy site, whichever servers had answered. See `surprises`. */
  surprise: number;
}

/** A healthy site often changes an answer once: a session expires, or a colleague deletes a record. */
export const surprises = {
  /** A form was refused, which may be the user's own slip. */
  slip: 1,
  /** It failed, where it had worked and the user had done nothing that could end that. */
  fall: 2,
  /** It worked again, just as unprompted. Or it got an answer that no healthy site gives, such as a 500. */
  rise: 3,
  /** More than two expiries or deletions can give. */
  enough: 5,
};

/** One failure is a clue, and never a finding. */
export const minFailures = 2;

export interface Pattern {
  /** How unlikely chance is to have given it: each bit halves that. */
  bits: number;
  /** The one server that stands apart from two or more that agree. */
  odd?: string;
  /** One server stands apart, or each does. Those are the usual ways for a farm to be broken. */
  isSimple: boolean;
}

/**
 * Whether the servers fall into camps that explain every trial: it works within a camp, and fails between camps.
 *
 *     form from web-1 → web-2 fails,  web-1 → web-1 works,  web-2 → web-2 works,  web-2 → web-1 fails
 *
 * Here each server is a camp. Only a trial that those before it foretell counts against chance, and the rarer its outcome,
 * the more. Without `before`, all trials start from one place, so one camp works and the other fails.
 */
export function findPattern(trials: readonly Trial[]): Pattern | undefined {
  const camps = new Map<string, string>();
  const campOf = (server = ''): string => (camps.has(server) ? campOf(camps.get(server)) : server);
  const pairOf = ({ before, server }: Trial): string => [campOf(before), campOf(server)].sort().join('\n');
  const isWithin = ({ before, server }: Trial): boolean => campOf(before) === campOf(server);
  const failures = trials.filter(({ failed }) => failed);
  const failedShare = failures.length / trials.length;

  let bits = 0;
  for (const trial of trials) {
    if (trial.failed) {
      const first = failures.find((other) => pairOf(other) === pairOf(trial));
      if (first !== trial) bits -= Math.log2(failedShare);
    } else if (isWithin(trial)) bits -= Math.log2(1 - failedShare);
    else camps.set(campOf(trial.before), campOf(trial.server));
  }
  if (failures.some(isWithin)) return undefined;

  const servers = [
    ...new Set(trials.flatMap(({ before, server }) => (before === undefined ? server : [before, server]))),
  ];
  const isAlone = (server: string): boolean =>
    servers.every((other) => other === server || campOf(other) !== campOf(server));
  const suspects = servers.filter(
    (server) => isAlone(server) && failures.every((failure) => [failure.before, failure.server].includes(server)),
  );
  const isEachAlone = servers.every(isAlone);
  const odd = suspects.length === 1 && !isEachAlone ? suspects[0] : undefined;
  return { bits, odd, isSimple: isEachAlone || suspects.length > 0 };
}
