import { isSuccess } from '../../http/responses.js';
import { groupBy } from '../../text/collections.js';
import {
  deletesCookie,
  isPageOrCall,
  isWrite,
  kindOfWork,
  mayAffectSession,
  pauseMilliseconds,
  type Step,
} from './steps.js';
import { isTurnedAway } from './symptoms.js';
import { minFailures, surprises, type Trial } from './trials.js';

/** A cookie that holds the time, in seconds, looks unchanged for this long. */
const sameSecondMilliseconds = 1200;

/**
 * Many sites answer 200 to a session that they do not know, and drop its cookie or start another. These are the trials
 * for each cookie that a kind of write hands out: the requests that follow it, up to the first that changes the cookie.
 *
 *     web-1 POST /login sets sid → web-1 /cart leaves it alone → web-2 /cart replaces it
 */
export function trialsOfReplacedCookies(steps: readonly Step[]): Trial[][] {
  const named = steps.filter((step) => step.server !== undefined && mayAffectSession(step));
  const issued = named.flatMap((write, index) =>
    (isWrite(write) && !write.isRenewal ? (write.sets ?? []) : [])
      .filter((cookie) => !cookie.startsWith('-'))
      .map((cookie) => ({ write, cookie, trials: follow(write, cookie, named.slice(index + 1)) })),
  );
  return [...groupBy(issued, ({ write, cookie }) => `${kindOfWork(write)} ${cookie}`).values()].flatMap((like) => {
    const [all, cookie] = [like.flatMap(({ trials }) => trials), like[0]?.cookie ?? ''];
    const dropped = all.filter(({ failed }) => failed);
    if (dropped.length < minFailures) return [];
    // A sign-out always changes the cookie, and so is of no kind that has left it alone.
    const harmless = new Set(named.filter((step) => !changes(step, cookie)).map(kindOfWork));
    const failures = dropped.filter(({ step }) =>
      isPageOrCall(step) ? isTurnedAway(step) || harmless.has(kindOfWork(step)) : leadsToRefusal(named, step),
    );
    // A call may not look at the session at all.
    const telling = new Set(failures.map(({ step }) => kindOfWork(step)));
    const counts = (trial: Trial): boolean =>
      trial.failed ? failures.includes(trial) : trial.step.type === 'main_frame' || telling.has(kindOfWork(trial.step));
    const hasLasted = like.some(({ write, trials }) =>
      trials.some(({ failed, step }) => !failed && step.time - write.time > sameSecondMilliseconds),
    );
    return hasLasted || failures.every(({ step }) => deletesCookie(step)) ? [all.filter(counts)] : [];
  });
}

/** An asset that leaves the cookies alone is no step to compare with. So its deletion counts if the user is then turned away. */
function leadsToRefusal(steps: readonly Step[], asset: Step): boolean {
  const next = steps.slice(steps.indexOf(asset)).find((step) => isTurnedAway(step) || isWrite(step));
  return next !== undefined && isTurnedAway(next);
}

function changes({ sets = [] }: Step, cookie: string): boolean {
  return sets.includes(cookie) || sets.includes(`-${cookie}`);
}

function follow(write: Step, cookie: string, later: readonly Step[]): Trial[] {
  const trials: Trial[] = [];
  for (const [index, step] of later.entries()) {
    if (step.time - (later[index - 1] ?? write).time > pauseMilliseconds) break;
    const failed = changes(step, cookie);
    const surprise = failed ? surprises.fall : 0;
    if (isSuccess(step.status) || (failed && isTurnedAway(step)))
      trials.push({ step, server: step.server ?? '', before: write.server, failed, surprise });
    // After a refusal the session may be gone, whatever became of its cookie.
    if (failed || isTurnedAway(step)) break;
  }
  return trials;
}
