import { headersOf, type RequestDetails } from '../../../src/events/quirks.js';
import type { RequestStep } from '../../../src/events/to-fact.js';
import type { SurveyResponse } from '../../../src/survey/types.js';
import { thisBrowser } from '../this-browser.js';

/** A fragment never leaves the browser, but its events show it, which ties each one to its `fetch`. */
const marker = `#survey-${crypto.randomUUID()}-`;
const listeners = new Map<string, (details: RequestDetails) => void>();
let sent = 0;

/** One GET without cookies, cache or redirects. `fetch` hides `Set-Cookie` and redirects, so the events supply them. */
export async function surveyFetch(url: string, signal: AbortSignal): Promise<SurveyResponse> {
  const fragment = marker + String(sent++);
  const heard = new Promise<RequestDetails>((resolve) => listeners.set(fragment, resolve));
  signal.addEventListener('abort', () => listeners.delete(fragment));

  const options = {
    credentials: 'omit',
    cache: 'no-store',
    redirect: 'manual',
    referrerPolicy: 'no-referrer',
  } as const;
  const fetched = fetch(url + fragment, { ...options, signal, headers: { Accept: 'text/html,*/*;q=0.8' } });
  const response = await fetched.catch(() => undefined);
  const { statusCode: status = 0, responseHeaders, error } = await heard;
  listeners.delete(fragment);
  if (error !== undefined) throw new Error(error);
  return { status, headers: headersOf(thisBrowser, responseHeaders), body: response?.body ?? null };
}

/** Says whether the event was a survey's. */
export function hearSurveyEvent(step: RequestStep, details: RequestDetails): boolean {
  const at = details.url.indexOf(marker);
  if (at >= 0 && step !== 'sent') listeners.get(details.url.slice(at))?.(details);
  return at >= 0;
}
