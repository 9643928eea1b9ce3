import type { RequestDetails } from '../../../src/events/quirks.js';
import type { RequestStep } from '../../../src/events/to-fact.js';

type Listener = (step: RequestStep, details: RequestDetails) => void;

/** A fragment never leaves the browser, but its events and rules see it, which ties each of them to one request. */
const marker = `#survey-${crypto.randomUUID()}-`;
const listeners = new Map<string, Listener>();
let issued = 0;

/** A fragment that no other starts with, unless it was made by passing this one as `within`. */
export function newFragment(within = marker): string {
  return `${within}${issued++}-`;
}

/** Resolves with the first event that `isMeant` accepts of the request with this fragment. */
export function nextEvent(
  fragment: string,
  isMeant: (step: RequestStep) => boolean,
  signal: AbortSignal,
): Promise<RequestDetails> {
  return new Promise<RequestDetails>((resolve, reject) => {
    signal.throwIfAborted();
    signal.addEventListener('abort', () => reject(new Error('timeout')));
    listeners.set(fragment, (step, details) => {
      if (isMeant(step)) resolve(details);
    });
  }).finally(() => listeners.delete(fragment));
}

/** Says whether the event was a survey's. */
export function hearSurveyEvent(step: RequestStep, details: RequestDetails): boolean {
  const at = details.url.indexOf(marker);
  if (at >= 0) listeners.get(details.url.slice(at))?.(step, details);
  return at >= 0;
}
