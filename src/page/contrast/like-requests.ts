import { groupBy, lastOfEach } from '../../text/collections.js';
import { isPageOrCall, isWrite, kindOfPath, type Step } from './steps.js';
import { surprises, type Trial } from './trials.js';

/** After a pause this long, anything may have expired. */
const pauseMilliseconds = 5 * 60_000;
/** A write that comes between this many pairs of like requests is the page's routine, such as a heartbeat. */
const routineCount = 4;

/** How a request went wrong, in a form that is the same each time: `404`, `cors` or `302 /login`. */
export function symptomOf(step: Step): string | undefined {
  const { status = 0, fault, to } = step;
  if (status >= 400) return String(status);
  return to === undefined || isWrite(step) ? fault : `${status} ${to}`;
}

/**
 * The trials for each symptom: the requests for an address that has both shown that symptom and worked. What refuses the
 * user, and not the address, is also judged across addresses, since people rarely open one page three times.
 */
export function trialsOfLikeRequests(steps: readonly Step[]): Trial[][] {
  const named = steps.filter(({ server }) => server !== undefined);
  const byAddress = groupBy(named, ({ address }) => address);
  return [...groupBy(named.filter(isComparable), symptomOf)].flatMap(([symptom, failed]) => {
    const isOfUser = /^(?:3|401|403)/.test(symptom);
    const groups = lastOfEach(failed, ({ method, address }) => `${method} ${address}`).flatMap(
      ({ method, address, source }) => {
        const like = (byAddress.get(address) ?? []).filter(
          (step) =>
            step.method === method && step.source === source && (hasWorked(step) || symptomOf(step) === symptom),
        );
        return like.some((step) => hasWorked(step) || (isOfUser && endsSession(steps, step))) ? [like] : [];
      },
    );
    return [...groups, ...(isOfUser && groups.length > 1 ? [groups.flat()] : [])].map((like) =>
      followState(steps, new Set(like)),
    );
  });
}

/** A refusal that deletes a cookie, or undoes a sign-in, needs no like request to show that it should have worked. */
function endsSession(steps: readonly Step[], refusal: Step): boolean {
  const previous = steps.findLast((step) => step.type === 'main_frame' && step.time < refusal.time);
  return deletesCookie(refusal) || (previous?.to === refusal.path && isSignInFor(steps, previous, refusal));
}

/** Whether this write sent the form to which the refusal leads, got a cookie, and was not shown that form again. */
function isSignInFor(steps: readonly Step[], write: Step, { to: form }: Step): boolean {
  if (!isWrite(write) || !write.sets || form === undefined || (write.to ?? form) === form) return false;
  return steps.findLast(({ type, to, time }) => type === 'main_frame' && !to && time < write.time)?.path === form;
}

/**
 * Whether the user went on as before after an action: it left the cookies of the sign-in alone, and a page followed that
 * is neither the front page nor the form. A sign-out leads to one of those, or to a refusal.
 */
function keptSession(steps: readonly Step[], signIn: Step | undefined, action: Step, refusal: Step): boolean {
  if (!signIn || !isSignInFor(steps, signIn, refusal)) return false;
  if (action.sets?.some((name) => signIn.sets?.includes(name.replace(/^-/, '')))) return false;
  const page = steps.slice(steps.indexOf(action) + (action.to ? 1 : 0)).find(({ type }) => type === 'main_frame');
  return (
    page?.status === 200 && !isWrite(page) && page.path !== '/' && page.path !== refusal.to && page.time < refusal.time
  );
}

function deletesCookie({ sets = [] }: Step): boolean {
  return sets.some((name) => name.startsWith('-'));
}

/** Two writes to one address need not ask the same. A 401 is about the sender, and so shows them to be alike. */
function isComparable(step: Step): boolean {
  return !isWrite(step) || step.status === 401;
}

/** A write that sets a cookie may be the sign-in itself, and its 401 a wrong password. */
function hasWorked(step: Step): boolean {
  return symptomOf(step) === undefined && !(isWrite(step) && step.sets);
}

/**
 * Follows whether the like requests should work at each moment, and leaves out the failures that time explains.
 *
 *     works → sign-out → fails → fails → sign-in → works → fails → fails
 *                        (both explained)                  (fall)  (the session may be gone: no trial)
 *
 *     works → fails → fails → works
 *             (fall)  (trial) (rise: so the session was there all along)
 */
function followState(steps: readonly Step[], like: ReadonlySet<Step>): Trial[] {
  const gaps = gapsBetween(steps, like);
  const { harmless, openers } = learnActions(gaps);
  const failedLast = new Set<number>();
  const trials: Trial[] = [];
  let pending: Trial[] = [];
  let [shouldWork, lastTime] = [false, 0];
  let opener: Step | undefined;

  for (const { actions, step } of gaps) {
    const start = actions[0]?.time ?? step.time;
    const opens = (action: Step): boolean =>
      (!!action.sets && openers.has(effectOf(action))) || isSignInFor(steps, action, step);
    opener = actions.findLast(opens) ?? opener;
    const causes = actions.filter(
      (action) => opens(action) || !(harmless.has(signatureOf(action)) || keptSession(steps, opener, action, step)),
    );
    const cause = causes.at(-1);
    if (cause ?? start - lastTime > pauseMilliseconds) {
      shouldWork = cause !== undefined && opens(cause) && !leadsTo(cause, step.to);
      failedLast.clear();
      pending = [];
    }
    lastTime = step.time;

    const failed = !hasWorked(step);
    const hasTurned = failed ? shouldWork && !failedLast.has(step.address) : failedLast.delete(step.address);
    const surprise = hasTurned && !isWrite(step) ? surprises[failed ? 'fall' : 'rise'] : 0;
    const trial = { step, server: step.server ?? '', before: opener?.server, failed, surprise };
    if (failed) failedLast.add(step.address);
    if (failed && !hasTurned) pending.push(trial);
    else trials.push(...(hasTurned && !failed ? pending.splice(0) : []), trial);
    shouldWork = !failed;
  }
  return trials;
}

/** A like request, with what the user did since the one before it that could change the answer. */
interface Gap {
  actions: Step[];
  step: Step;
}

function gapsBetween(steps: readonly Step[], like: ReadonlySet<Step>): Gap[] {
  const gaps: Gap[] = [];
  let actions: Step[] = [];
  for (const step of steps) {
    if (like.has(step)) {
      gaps.push({ actions, step });
      actions = [];
    } else if (isPageOrCall(step) && (step.sets ?? step.to ?? (isWrite(step) && (step.status ?? 0) < 400)))
      actions.push(step);
  }
  return gaps;
}

/**
 * No list says what a sign-in is. It is the last action to set a cookie before a request works that did not: an opener.
 * An action after which a request still worked is harmless, as saving a record is to a session.
 */
function learnActions(gaps: readonly Gap[]): { harmless: Set<string>; openers: Set<string> } {
  const [harmless, openers] = [new Set<string>(), new Set<string>()];
  const quiet = gaps.flatMap(({ actions }) => [...new Set(actions.filter(({ sets }) => !sets).map(signatureOf))]);
  for (const [signature, { length }] of groupBy(quiet, String)) if (length >= routineCount) harmless.add(signature);

  for (const [index, { actions, step }] of gaps.entries()) {
    if (!hasWorked(step)) continue;
    const previous = gaps[index - 1]?.step;
    const setter = actions.findLast((action) => action.sets && isWrite(action)) ?? actions.findLast(({ sets }) => sets);
    const hadWorked = previous !== undefined && hasWorked(previous);
    if (setter && !hadWorked) openers.add(effectOf(setter));
    // What came before the last change of cookies may have been a sign-out, which that change made good.
    const latest = setter ? actions.slice(actions.indexOf(setter)) : hadWorked ? actions : [];
    for (const action of latest) harmless.add(signatureOf(action));
  }
  return { harmless, openers };
}

/** The same for two actions that do the same. A sign-out at the address of the sign-in deletes a cookie. */
function effectOf(step: Step): string {
  return `${step.method} ${kindOfPath(step.path)} ${step.status} ${deletesCookie(step)}`;
}

function signatureOf(step: Step): string {
  return [effectOf(step), kindOfPath(step.to ?? ''), step.sets].join(' ');
}

/** A sign-in that leads back to its form has failed. */
function leadsTo({ to, path }: Step, refusalTarget: string | undefined): boolean {
  return to !== undefined && path !== '/' && (to === refusalTarget || to === path);
}
