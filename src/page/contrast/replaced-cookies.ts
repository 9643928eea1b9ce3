import { isSuccess } from '../../http/responses.js';
import { groupBy } from '../../text/collections.js';
import { isPageOrCall, isWrite, kindOfWork, pauseMilliseconds, type Step } from './steps.js';
import { minFailures, surprises, type Trial } from './trials.js';

/** A cookie that holds the time, in seconds, looks unchanged for this long. */
const sameSecondMilliseconds = 1200;

/**
 * Many sites answer 200 to a session that they do not know, and start another. These are the trials for each cookie that
 * a kind of write hands out: the requests that follow it, up to the first that changes the cookie.
 *
 *     web-1 POST /login sets sid → web-1 /cart leaves it alone → web-2 /cart replaces it
 *
 * Only a kind of request that has done both counts. A sign-out, or the page after a flash message, always changes it.
 */
export function trialsOfReplacedCookies(steps: readonly Step[]): Trial[][] {
  const named = steps.filter((step) => step.server !== undefined && isPageOrCall(step));
  const issued = named.flatMap((write, index) =>
    (isWrite(write) && !write.isRenewal ? (write.sets ?? []) : [])
      .filter((cookie) => !cookie.startsWith('-'))
      .map((cookie) => ({ write, cookie, trials: follow(write, cookie, named.slice(index + 1)) })),
  );
  return [...groupBy(issued, ({ write, cookie }) => `${kindOfWork(write)} ${cookie}`).values()].flatMap((like) => {
    const all = like.flatMap(({ trials }) => trials);
    if (all.filter(({ failed }) => failed).length < minFailures) return [];
    const hasLasted = like.some(({ write, trials }) =>
      trials.some(({ failed, step }) => !failed && step.time - write.time > sameSecondMilliseconds),
    );
    const kinds = [...groupBy(all, ({ step }) => kindOfWork(step)).values()];
    const mixed = kinds.filter((some) => some.some(({ failed }) => failed) && some.some(({ failed }) => !failed));
    const counted = new Set(mixed.flat());
    return hasLasted ? [all.filter((trial) => counted.has(trial))] : [];
  });
}

function follow(write: Step, cookie: string, later: readonly Step[]): Trial[] {
  const trials: Trial[] = [];
  for (const [index, step] of later.entries()) {
    const hasPaused = step.time - (later[index - 1] ?? write).time > pauseMilliseconds;
    if (hasPaused || step.sets?.includes(`-${cookie}`)) break;
    const failed = step.sets?.includes(cookie) ?? false;
    const surprise = failed ? surprises.fall : 0;
    if (isSuccess(step.status))
      trials.push({ step, server: step.server ?? '', before: write.server, failed, surprise });
    if (failed) break;
  }
  return trials;
}
