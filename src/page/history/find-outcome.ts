import { headerValue } from '../../http/headers.js';
import {
  abandonedResponse,
  canBecomePage,
  exchangeOf,
  hasEnded,
  isByWorker,
  isOutcome,
  isOwnRequest,
  isReturn,
  type RequestOutcome,
} from './fact-queries.js';
import type { Committed, Fact, TabHistory } from './facts.js';

/** What the earlier documents of a history concluded about its responses. */
export interface Claims {
  /** Responses that an earlier document was made from, or ruled out. */
  used: Set<Fact>;
  /** Responses that may belong to an earlier document or to the next one, and the time until which that is open. */
  contested: Map<Fact, number>;
}

/** A document commits soon after its response, or after the document that it is queued behind. */
const commitMilliseconds = 1000;

/**
 * Finds the response, or the network error, that a new document was made from. No event links the two. So it is the
 * last response for the same address that came before the commit, that no earlier document used, and whose navigation
 * was not given up. In these timelines every event is for one address, and time runs to the right.
 *
 * 1. The user stops a load after its response, and loads again.
 *
 *        sent → web-1 responds → abandoned → sent → web-2 responds → commit A
 *
 *    web-1's response was given up, so A is web-2's.
 *
 * 2. In Chromium, a quick reload is answered before the first document commits.
 *
 *        started → web-1 responds → started → web-2 responds → commit A → commit B
 *
 *    At commit A both responses fit, so A is 'unclear' for the moment. Then B commits with no response of its own.
 *    Only web-2's can be B's, which leaves web-1's for A.
 *
 * 3. A service worker shows its stored copy, and refreshes it afterwards.
 *
 *        started → commit A → web-1 responds to the worker → started → commit B
 *
 *    A has no response before it. web-1's came after a commit and before the next navigation started, so it is not
 *    B's either. Neither document gets a server.
 */
export function findOutcome(
  history: TabHistory,
  commit: Committed,
  claims: Claims,
): RequestOutcome | 'unclear' | undefined {
  const { used, contested } = claims;
  if (commit.madeFrom !== undefined) {
    const settled = history.find(
      (fact): fact is RequestOutcome => isOutcome(fact, history) && fact.requestId === commit.madeFrom,
    );
    if (settled) used.add(settled);
    return settled;
  }

  const related = history.filter(
    (fact) => fact.url === commit.url && (fact.frame === commit.frame || isByWorker(fact)) && !isReturn(fact, history),
  );
  const before = related.slice(0, related.indexOf(commit));
  const isAvailable = (fact: Fact): boolean => !used.has(fact) || commit.time < (contested.get(fact) ?? 0);
  const outcomes = before.filter((fact): fact is RequestOutcome => isOutcome(fact, before) && isAvailable(fact));
  const waiting = outcomes.filter((outcome) => isWaiting(outcome, before));
  const isContested = waiting.some((outcome) => contested.has(outcome));
  for (const outcome of outcomes) {
    used.add(outcome);
    contested.delete(outcome);
  }

  // A navigation replaces those that began before it, however late they are answered.
  const sentAt = (outcome: RequestOutcome): number => (exchangeOf(before, outcome).sent ?? outcome).time;
  const own = waiting.filter((outcome) => !outcome.byWorker).sort((a, b) => sentAt(a) - sentAt(b));
  const [newest, previous] = own.reverse();
  // Two tabs that load one address through a worker at the same moment cannot be told apart.
  if (!newest) return waiting.length > 1 ? 'unclear' : waiting[0];

  if (overlapsAcrossStop(own, commit, related)) {
    contested.set(newest, commit.time + commitMilliseconds);
    return 'unclear';
  }

  const isSure = !isContested && !mayBeOutdated(newest, commit, related);
  if (!previous || !mayQueue(previous, newest, history)) return isSure ? newest : 'unclear';

  // Timeline 2: the newer response is the next document's only if that document has no other.
  const next = firstNavigationWithoutResponse(related.slice(before.length + 1), related);
  if (isSure && next?.kind === 'committed' && next.run === previous.run) {
    used.delete(newest);
    return previous;
  }
  contested.set(newest, commit.time + commitMilliseconds);
  return 'unclear';
}

/** Whether a response could still become a document when the facts in `before` had happened. */
function isWaiting(outcome: RequestOutcome, before: TabHistory): boolean {
  if (outcome.kind === 'responded' && !canBecomePage(outcome)) return false;
  const previous = before
    .slice(0, before.indexOf(outcome))
    .findLast(({ kind }) => kind === 'started' || kind === 'committed');
  // Timeline 3: a worker is refreshing its copy of the page on screen.
  if (outcome.byWorker && previous?.kind === 'committed') return false;
  return !before.slice(before.indexOf(outcome)).some((later) => {
    if (later.kind === 'started') return outcome.byWorker ?? later.handover;
    return later.kind === 'abandoned' && abandonedResponse(later, before) === outcome;
  });
}

/**
 * Whether several requests for the address were under way while the background stopped. Only their order tells which
 * became the document, and the event that showed it may be lost. Here it is the stored copy that Firefox showed:
 *
 *     sent → sent again → (lost: the cache responds) → web-2 responds to the refresh → commit
 *
 * A background that is stopped for being idle has no such requests, as a rule.
 */
function overlapsAcrossStop(responses: RequestOutcome[], commit: Committed, related: TabHistory): boolean {
  const since = related.findLast(({ kind, time }) => kind === 'committed' && time < commit.time - commitMilliseconds);
  const unanswered = related
    .slice(since ? related.indexOf(since) : 0, related.indexOf(commit))
    .filter((fact) => isOwnRequest(fact) && !hasEnded(fact, related));
  const recent = responses.filter((response) => !isOverdue(response, commit));
  if (recent.length + unanswered.length < 2) return false;
  const steps = [...unanswered, ...recent.flatMap((response) => [exchangeOf(related, response).sent, response])];
  return steps.some((step) => step?.run !== commit.run);
}

/** Whether a later navigation's response may be missing: not yet reported, or lost while the background stopped. */
function mayBeOutdated(outcome: RequestOutcome, commit: Committed, related: TabHistory): boolean {
  if (outcome.run !== commit.run && isOverdue(outcome, commit)) return true;
  return related.slice(related.indexOf(outcome), related.indexOf(commit)).some((later) => {
    if (later.kind === 'started') return outcome.run !== commit.run;
    return isOwnRequest(later) && !hasEnded(later, related);
  });
}

/** Whether the outcome's own commit would have come long before this one. Only a response with no type waits for its body. */
function isOverdue(outcome: RequestOutcome, commit: Committed): boolean {
  const isSniffed = outcome.kind === 'responded' && headerValue(outcome.headers, 'content-type') === '';
  return !isSniffed && commit.time - outcome.time > commitMilliseconds;
}

/**
 * Whether the earlier of two responses may still commit. On quick reloads, Chromium can receive the next response
 * before a document commits. Firefox silently drops the earlier one. Only Chromium announces each navigation, so a
 * `started` fact between the two tells which case this is.
 * Shown by page-loads.test.ts: "hammering reload".
 */
function mayQueue(previous: RequestOutcome, newest: RequestOutcome, history: TabHistory): boolean {
  const between = history.slice(history.indexOf(previous), history.indexOf(newest));
  return between.some((fact) => fact.kind === 'started' && !fact.handover && fact.frame === newest.frame);
}

/** The first commit, or dropped navigation, in `facts` for which `facts` holds no response of its own. */
function firstNavigationWithoutResponse(facts: TabHistory, related: TabHistory): Fact | undefined {
  let responses = 0;
  return facts.find((fact) => {
    const isDropped = fact.kind === 'abandoned' && !fact.requestId && abandonedResponse(fact, related) !== undefined;
    if (isDropped || fact.kind === 'committed') responses--;
    else if (!isByWorker(fact) && isOutcome(fact, related)) responses++;
    return responses < 0;
  });
}
