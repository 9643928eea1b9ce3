import { changesCookies, isWrite, type Step } from './steps.js';

/** How a request went wrong, in a form that is the same each time: `404`, `cors` or `302 /login`. */
export function symptomOf(step: Step): string | undefined {
  const { status = 0, fault, to } = step;
  if (status >= 400) return String(status);
  return to === undefined || (isWrite(step) && !step.isPutOff) ? fault : `${status} ${to}`;
}

/** A redirect, a 401 or a 403 can be about the user, and any other symptom is about the address. */
export function mayBeAboutUser(symptom = ''): boolean {
  return /^(?:3|401|403)/.test(symptom);
}

/** The answer says by itself that it is about the user. Most redirects do not. */
export function isTurnedAway({ status, isPutOff }: Step): boolean {
  return status === 401 || status === 403 || isPutOff === true;
}

export function hasWorked(step: Step, symptom: string): boolean {
  // A write that sets a cookie may be the sign-in itself, and its 401 a wrong password.
  if (isWrite(step)) return symptomOf(step) === undefined && !changesCookies(step);
  // A server that says "forbidden" or "not found", where another asks the user to sign in, has accepted the session.
  const isPastSignIn = (symptom === '401' || symptom.startsWith('3')) && (step.status === 403 || step.status === 404);
  return symptomOf(step) === undefined || isPastSignIn;
}
