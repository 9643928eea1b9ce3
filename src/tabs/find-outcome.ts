import { canBecomePage } from './can-become-page.js';
import type { Abandoned, Committed, Fact, Failed, Responded, Sent, TabHistory } from './facts.js';

export type Outcome = Responded | Failed;

/**
 * Finds what a new document was made from. No event links the two, so it is the last answer for the same address
 * that came before the commit, that no earlier document `spent`, and whose navigation was not given up.
 * Every answer that this document uses or rules out is added to `spent`.
 */
export function findOutcome(history: TabHistory, commit: Committed, spent: Set<Fact>): Outcome | 'unclear' | undefined {
  const related = history.filter(
    (fact) => fact.url === commit.url && (fact.frame === commit.frame || isByWorker(fact)) && !isReturn(fact, history),
  );
  const before = related.slice(0, related.indexOf(commit));
  const after = related.slice(before.length + 1);
  const outcomes = before.filter((fact): fact is Outcome => isOutcome(fact, before) && !spent.has(fact));
  const waiting = outcomes.filter((outcome) => isWaiting(outcome, before, commit));
  for (const outcome of outcomes) spent.add(outcome);

  const own = waiting.filter((outcome) => !outcome.byWorker);
  const newest = own.at(-1);
  // Two tabs that load one address through a worker at the same moment cannot be told apart.
  if (!newest) return waiting.length > 1 ? 'unclear' : waiting[0];

  // The answer to a later request may be the right one, and only late in being reported.
  const laterRequests = before.slice(before.indexOf(newest)).filter(isOwnRequest);
  if (laterRequests.some((request) => !hasEnded(request, related))) return 'unclear';
  if (own.length === 1) return newest;

  // On quick reloads, the next answer can arrive before this document commits.
  const queued = nextDocumentGoesWithout(after, related);
  if (queued === false) return newest;
  const involved = related.slice(related.indexOf(own.at(-2) ?? newest), related.indexOf(queued) + 1);
  if (queued.kind === 'abandoned' || involved.some(({ run }) => run !== commit.run)) return 'unclear';
  spent.delete(newest);
  return own.at(-2);
}

/** Finds the first navigation after a commit that ends though all answers since then are accounted for. */
function nextDocumentGoesWithout(after: TabHistory, related: TabHistory): Fact | false {
  let navigations = 0;
  for (const fact of after) {
    if (isByWorker(fact) || (fact.kind === 'started' && fact.handover)) return false;
    if (isOutcome(fact, related)) navigations++;
    else if (fact.kind === 'committed' || endsAnAnswer(fact, related)) navigations--;
    if (navigations < 0) return fact;
  }
  return false;
}

/** Whether this gives up a navigation that already had its answer. */
function endsAnAnswer(fact: Fact, related: TabHistory): boolean {
  return fact.kind === 'abandoned' && abandonedAnswer(fact, related) !== undefined;
}

function abandonedAnswer(abandoned: Abandoned, related: TabHistory): Fact | undefined {
  const earlier = related.slice(0, related.indexOf(abandoned)).filter((fact) => !isByWorker(fact));
  if (abandoned.requestId !== undefined) {
    return earlier.find((fact) => fact.kind === 'responded' && fact.requestId === abandoned.requestId);
  }
  const newest = earlier.findLast(
    (fact) => fact.kind !== 'committed' && !(fact.kind === 'abandoned' && fact.requestId),
  );
  return newest && isOutcome(newest, earlier) ? newest : undefined;
}

function isByWorker(fact: Fact): boolean {
  return 'byWorker' in fact && fact.byWorker === true;
}

function isOwnRequest(fact: Fact): fact is Sent {
  return fact.kind === 'sent' && !fact.byWorker;
}

/** A known document that is shown again needs no answer. */
function isReturn(fact: Fact, history: TabHistory): boolean {
  if (fact.kind !== 'committed') return false;
  return fact !== history.find((other) => other.kind === 'committed' && other.documentId === fact.documentId);
}

function hasEnded(request: Sent, facts: TabHistory): boolean {
  return facts.some((fact) => fact.kind !== 'sent' && 'requestId' in fact && fact.requestId === request.requestId);
}

/** A request that breaks off after its headers was still answered by that server. */
function isOutcome(fact: Fact, facts: TabHistory): boolean {
  if (fact.kind !== 'failed') return fact.kind === 'responded';
  return !facts.some((other) => other.kind === 'responded' && other.requestId === fact.requestId);
}

function isWaiting(outcome: Outcome, before: TabHistory, commit: Committed): boolean {
  if (outcome.kind === 'responded' && !canBecomePage(outcome, commit.time)) return false;

  const since = before.slice(before.indexOf(outcome) + 1);
  if (since.some((fact) => fact.kind === 'abandoned' && abandonedAnswer(fact, before) === outcome)) return false;

  const restart = since.findLast((fact) => fact.kind === 'started');
  if (!restart) return true;
  // A navigation may start while this one is about to commit. But if a worker has it, or news of this one's end
  // may have been lost, the document may as well be the later navigation's.
  return !outcome.byWorker && !restart.handover && outcome.run === commit.run;
}
