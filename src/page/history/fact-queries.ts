import { headerValue } from '../../http/headers.js';
import type { Abandoned, Fact, Failed, Redirected, Responded, Sent, TabHistory } from './facts.js';

export type RequestOutcome = Responded | Failed;

export interface RecordedExchange<Result> {
  sent?: Sent;
  response: Result;
}

export function exchangeOf<Result extends RequestOutcome | Redirected>(
  history: TabHistory,
  response: Result,
): RecordedExchange<Result> {
  const sent = history.findLast(
    (fact): fact is Sent =>
      fact.kind === 'sent' &&
      fact.requestId === response.requestId &&
      fact.url === response.url &&
      fact.time <= response.time,
  );
  return { sent, response };
}

/** Whether a fact is a step on the way to a new document. */
export function isOfNavigation(fact: Fact): boolean {
  return fact.inDocument === undefined && fact.kind !== 'moved';
}

export function isByWorker(fact: Fact): boolean {
  return 'byWorker' in fact && fact.byWorker === true;
}

export function isOwnRequest(fact: Fact): fact is Sent {
  return fact.kind === 'sent' && !fact.byWorker;
}

/** A request that breaks off after its headers was still answered by that server. */
export function isOutcome(fact: Fact, facts: TabHistory): fact is RequestOutcome {
  if (fact.kind !== 'failed') return fact.kind === 'responded';
  return !facts.some((other) => other.kind === 'responded' && other.requestId === fact.requestId);
}

/** A known document is shown again. */
export function isReturn(fact: Fact, facts: TabHistory): boolean {
  if (fact.kind !== 'committed') return false;
  return fact !== facts.find((other) => other.kind === 'committed' && other.documentId === fact.documentId);
}

export function hasEnded(request: Sent, facts: TabHistory): boolean {
  return facts.some((fact) => fact.kind !== 'sent' && 'requestId' in fact && fact.requestId === request.requestId);
}

/** The response that was given up, if the navigation had got that far. */
export function abandonedResponse(abandoned: Abandoned, facts: TabHistory): Fact | undefined {
  const earlier = facts.slice(0, facts.indexOf(abandoned)).filter((fact) => !isByWorker(fact));
  if (abandoned.requestId !== undefined) {
    return earlier.find((fact) => fact.kind === 'responded' && fact.requestId === abandoned.requestId);
  }
  const newest = earlier.findLast(
    (fact) => fact.kind !== 'committed' && !(fact.kind === 'abandoned' && fact.requestId),
  );
  return newest && isOutcome(newest, earlier) ? newest : undefined;
}

/** With no type, or an unknown one, the browser looks at the content. */
const shownType = /^(text\/(?!csv)|image\/|video\/|audio\/|multipart\/|\*\/|$)|xml|json|pdf|script|ogg|mp4|unknown/i;

/**
 * Firefox never says that a response became a download, so its headers have to.
 * Shown by page-loads.test.ts: "a 204, a download and a stopped load".
 */
export function canBecomePage({ status, headers }: Responded): boolean {
  if (status === 204 || status === 205) return false;
  const isAttachment = /^attachment/i.test(headerValue(headers, 'content-disposition'));
  return status >= 300 || (!isAttachment && shownType.test(headerValue(headers, 'content-type')));
}
