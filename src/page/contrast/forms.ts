import { isWrite, type Step } from './steps.js';
import { symptomOf } from './symptoms.js';
import { surprises, type Trial } from './trials.js';

/**
 * The writes that worked or gave this symptom, each with the server of the page that sent it. A form carries a token that
 * only a server with the same key, or the same session, accepts.
 */
export function trialsOfForms(steps: readonly Step[], writes: readonly Step[], symptom: string): Trial[] {
  return writes.flatMap((step, index) => {
    const { server, pageServer: before, status } = step;
    const failed = symptomOf(step) === symptom;
    if (server === undefined || before === undefined || !(failed || symptomOf(step) === undefined)) return [];
    const previous = writes[index - 1];
    const isRetry = previous?.path === step.path && symptomOf(previous) !== undefined;
    const isSamePage = isRetry && !steps.some((other) => isPageBetween(other, previous, step));
    // It may come from a new form on the page that told of the error, or be the old form sent again by a reload.
    if (isSamePage && isFormPage(step)) return [];
    const surprise = failed ? surpriseOf(status, isFormPage(step), isRetry, isSamePage) : 0;
    return { step, server, before, failed, surprise };
  });
}

export function isFormPage(step: Step): boolean {
  return step.type === 'main_frame' && isWrite(step);
}

function isPageBetween({ type, time }: Step, from: Step, to: Step): boolean {
  return type === 'main_frame' && time > from.time && time < to.time;
}

/** A 400 or a 422 is as a rule the user's mistake. But people correct that on the page that tells of it, and do not start over. */
function surpriseOf(status: number | undefined, isPage: boolean, isRetry: boolean, isSamePage: boolean): number {
  if (status === 500 || status === 419) return surprises.rise;
  if (isSamePage) return 0;
  if (status === 403 || (isPage && isRetry)) return surprises.fall;
  return isPage ? surprises.slip : 0;
}
