import { groupBy } from '../../text/collections.js';
import {
  changesCookies,
  deletesCookie,
  isWrite,
  kindOfPath,
  mayAffectSession,
  pauseMilliseconds,
  type Step,
} from './steps.js';
import { hasWorked } from './symptoms.js';
import { surprises, type Trial } from './trials.js';

/** A write that comes between this many pairs of like requests is the page's routine, such as a heartbeat. */
const routineCount = 4;

/**
 * Follows whether the like requests should work at each moment, and leaves out the failures that time explains.
 *
 *     works → sign-out → fails → fails → sign-in → works → fails → fails
 *                        (both explained)                  (fall)  (the session may be gone: no trial)
 *
 *     works → fails → fails → works
 *             (fall)  (trial) (rise: so the session was there all along)
 */
export function followState(steps: readonly Step[], like: ReadonlySet<Step>, symptom: string): Trial[] {
  const gaps = gapsBetween(steps, like);
  const { harmless, openers } = learnActions(gaps, symptom);
  const form = [...like].find((step) => !hasWorked(step, symptom))?.to;
  const failedLast = new Set<number>();
  const trials: Trial[] = [];
  let pending: Trial[] = [];
  let [shouldWork, lastTime] = [false, 0];
  let opener: Step | undefined;

  for (const { actions, step } of gaps) {
    const start = actions[0]?.time ?? step.time;
    const opens = (action: Step): boolean =>
      (!!action.sets && openers.has(effectOf(action))) || isSignInFor(steps, action, form);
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

    const failed = !hasWorked(step, symptom);
    const hasTurned = failed
      ? shouldWork && !failedLast.has(step.address) && !mayBeRemoved(steps, step)
      : failedLast.delete(step.address);
    const surprise = hasTurned && (!isWrite(step) || step.isPutOff) ? surprises[failed ? 'fall' : 'rise'] : 0;
    const trial = { step, server: step.server ?? '', before: opener?.server, failed, surprise };
    if (failed) failedLast.add(step.address);
    if (failed && !hasTurned) pending.push(trial);
    else trials.push(...(hasTurned && !failed ? pending.splice(0) : []), trial);
    shouldWork = !failed;
  }
  return trials;
}

/** Whether the user may have removed this record since it last worked, as with `POST /books/delete/7` for `/books/7`. */
function mayBeRemoved(steps: readonly Step[], { address, path, time }: Step): boolean {
  const id = path.split('/').findLast((part) => /\d/.test(part) && !/^v\d+$/.test(part));
  const namesRecord = (other: Step): boolean =>
    (other.method === 'DELETE' && other.path === path) || other.path.split('/').some((part) => part === id);
  const latest = steps.findLast(
    (other) =>
      other.time < time &&
      (isWrite(other) ? namesRecord(other) : other.address === address) &&
      (other.status ?? 0) < 400,
  );
  // After these, the record is there.
  return latest !== undefined && isWrite(latest) && latest.method !== 'PUT' && latest.status !== 201;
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
    } else if (
      mayAffectSession(step) &&
      !step.isPutOff &&
      (changesCookies(step) || step.to || (isWrite(step) && (step.status ?? 0) < 400))
    )
      actions.push(step);
  }
  return gaps;
}

/**
 * No list says what a sign-in is. It is the last action to set a cookie before a request works that did not: an opener.
 * An action after which a request still worked is harmless, as saving a record is to a session.
 */
function learnActions(gaps: readonly Gap[], symptom: string): { harmless: Set<string>; openers: Set<string> } {
  const [harmless, openers] = [new Set<string>(), new Set<string>()];
  const quiet = gaps.flatMap(({ actions }) => [
    ...new Set(actions.filter((one) => !changesCookies(one)).map(signatureOf)),
  ]);
  for (const [signature, { length }] of groupBy(quiet, String)) if (length >= routineCount) harmless.add(signature);

  for (const [index, { actions, step }] of gaps.entries()) {
    if (!hasWorked(step, symptom)) continue;
    const previous = gaps[index - 1]?.step;
    const setter = actions.findLast((action) => action.sets && isWrite(action)) ?? actions.findLast(({ sets }) => sets);
    const hadWorked = previous !== undefined && hasWorked(previous, symptom);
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

/**
 * Whether this write sent the form to which refusals lead, and was not shown that form again. Some sites set no cookie
 * then. Such a write counts only if it went to the form's own address, and that is not the front page, which has other forms too.
 */
export function isSignInFor(steps: readonly Step[], write: Step, form: string | undefined): boolean {
  if (!isWrite(write) || form === undefined || (write.to ?? form) === form) return false;
  if (!write.sets && (write.path !== form || form === '/')) return false;
  return steps.findLast(({ type, to, time }) => type === 'main_frame' && !to && time < write.time)?.path === form;
}

/**
 * Whether the user went on as before after an action: it left the cookies of the sign-in alone, and a page followed that
 * is neither the front page nor the form. A sign-out leads to one of those, or to a refusal.
 */
function keptSession(steps: readonly Step[], signIn: Step | undefined, action: Step, refusal: Step): boolean {
  if (!signIn || !isSignInFor(steps, signIn, refusal.to)) return false;
  if (action.sets?.some((name) => signIn.sets?.includes(name.replace(/^-/, '')))) return false;
  // A site that deletes its cookie on a refusal would have done so on a sign-out.
  if (signIn.sets?.some((name) => refusal.sets?.includes(`-${name}`))) return true;
  const page = steps.slice(steps.indexOf(action) + (action.to ? 1 : 0)).find(({ type }) => type === 'main_frame');
  return (
    page?.status === 200 && !isWrite(page) && page.path !== '/' && page.path !== refusal.to && page.time < refusal.time
  );
}
