import { groupBy, lastOfEach } from '../../text/collections.js';
import { followState, isSignInFor } from './follow-state.js';
import { deletesCookie, isWrite, type Step } from './steps.js';
import { hasWorked, mayBeAboutUser, symptomOf } from './symptoms.js';
import { minFailures, surprises, type Trial } from './trials.js';

/**
 * The trials for each symptom: the requests for an address that has both shown that symptom and worked. They are also
 * judged across such addresses, since people rarely open one page three times.
 */
export function trialsOfLikeRequests(steps: readonly Step[]): Trial[][] {
  const named = steps.filter(({ server }) => server !== undefined);
  const byAddress = groupBy(named, ({ address }) => address);
  const comparable = named.filter((step) => isComparable(step) && !leavesForm(steps, step));
  return [...groupBy(comparable, symptomOf)].flatMap(([symptom, failed]) => {
    if (failed.length < minFailures) return [];
    const isOfUser = mayBeAboutUser(symptom);
    const groups = lastOfEach(failed, ({ method, address }) => `${method} ${address}`).flatMap((failure) => {
      const like = (byAddress.get(failure.address) ?? []).filter(
        (step) => isAlike(step, failure) && (hasWorked(step, symptom) || symptomOf(step) === symptom),
      );
      return like.some((step) => hasWorked(step, symptom) || (isOfUser && endsSession(steps, step))) ? [like] : [];
    });
    const each = groups.map((like) => followState(steps, new Set(like), symptom));
    if (groups.length < 2) return each;
    // Records that are deleted in turn only fall, and jobs that take a while only rise.
    const failing = each.filter((trials) => trials.some((trial) => trial.failed)).flat();
    const together = [...new Map(failing.map((trial) => [trial.step, trial])).values()];
    together.sort((a, b) => a.step.time - b.step.time);
    const goesBothWays = [surprises.fall, surprises.rise].every((turn) =>
      together.some(({ surprise }) => surprise === turn),
    );
    return [
      ...each,
      ...(isOfUser ? [followState(steps, new Set(groups.flat()), symptom)] : []),
      ...(goesBothWays ? [together] : []),
    ];
  });
}

/** For requests to one address. A form that is put off was refused for the same reason as its page would be. */
function isAlike(step: Step, { method, source, isPutOff }: Step): boolean {
  return step.source === source && (step.method === method || (isPutOff === true && !isWrite(step)));
}

/** The form for signing in sends on whoever is signed in. There, the server that redirects is the one that works. */
function leavesForm(steps: readonly Step[], { to, path }: Step): boolean {
  if (to === undefined) return false;
  const refusals = steps.filter((other) => other.to === path && other.path !== path && isComparable(other));
  const isSent = (other: Step): boolean =>
    other.path === path && isWrite(other) && (other.sets ?? other.to) !== undefined;
  return refusals.some(({ isPutOff }) => isPutOff) || (refusals.length > 0 && steps.some(isSent));
}

/** A refusal that deletes a cookie, or undoes a sign-in, needs no like request to show that it should have worked. */
function endsSession(steps: readonly Step[], refusal: Step): boolean {
  const previous = steps.findLast((step) => step.type === 'main_frame' && step.time < refusal.time);
  return deletesCookie(refusal) || (previous?.to === refusal.path && isSignInFor(steps, previous, refusal.to));
}

/** Two writes to one address need not ask the same. A 401, or being put off, is about the sender whatever was asked. */
function isComparable(step: Step): boolean {
  return !isWrite(step) || step.status === 401 || step.isPutOff === true;
}
