import { canBecomePage } from './can-become-page.js';
import {
  abandonedAnswer,
  hasEnded,
  isByWorker,
  isOutcome,
  isOwnRequest,
  isReturn,
  type Outcome,
} from './fact-kinds.js';
import type { Committed, Fact, TabHistory } from './facts.js';

/** What the earlier documents of a history concluded. */
export interface Ledger {
  /** Answers that one of them used or ruled out. */
  spent: Set<Fact>;
  /** Answers that may be the next document's, and until when. */
  doubtful: Map<Fact, number>;
}

/** A document that is queued behind another commits soon after it. */
const queueMilliseconds = 1000;

/**
 * Finds what a new document was made from. No event links the two, so it is the last answer for the same address
 * that came before the commit, that no earlier document spent, and whose navigation was not given up.
 */
export function findOutcome(history: TabHistory, commit: Committed, ledger: Ledger): Outcome | 'unclear' | undefined {
  const { spent, doubtful } = ledger;
  if (commit.madeFrom !== undefined) {
    const settled = history.find(
      (fact): fact is Outcome => isOutcome(fact, history) && fact.requestId === commit.madeFrom,
    );
    if (settled) spent.add(settled);
    return settled;
  }

  const related = history.filter(
    (fact) => fact.url === commit.url && (fact.frame === commit.frame || isByWorker(fact)) && !isReturn(fact, history),
  );
  const before = related.slice(0, related.indexOf(commit));
  const isAvailable = (fact: Fact): boolean => !spent.has(fact) || commit.time < (doubtful.get(fact) ?? 0);
  const outcomes = before.filter((fact): fact is Outcome => isOutcome(fact, before) && isAvailable(fact));
  const waiting = outcomes.filter((outcome) => isWaiting(outcome, before));
  const isInDoubt = waiting.some((outcome) => doubtful.has(outcome));
  for (const outcome of outcomes) {
    spent.add(outcome);
    doubtful.delete(outcome);
  }

  const [newest, previous] = waiting.filter((outcome) => !outcome.byWorker).reverse();
  // Two tabs that load one address through a worker at the same moment cannot be told apart.
  if (!newest) return waiting.length > 1 ? 'unclear' : waiting[0];

  const isSure = !isInDoubt && !mayBeOutdated(newest, commit, related);
  if (!previous || !mayQueue(previous, newest, history)) return isSure ? newest : 'unclear';

  // The newer answer is the next document's only if that one would otherwise go without.
  const next = firstToGoWithout(related.slice(before.length + 1), related);
  if (isSure && next?.kind === 'committed' && next.run === previous.run) {
    spent.delete(newest);
    return previous;
  }
  doubtful.set(newest, commit.time + queueMilliseconds);
  return 'unclear';
}

function isWaiting(outcome: Outcome, before: TabHistory): boolean {
  if (outcome.kind === 'responded' && !canBecomePage(outcome)) return false;
  const lead = before
    .slice(0, before.indexOf(outcome))
    .findLast(({ kind }) => kind === 'started' || kind === 'committed');
  // A worker that refreshes its copy of the page on screen.
  if (outcome.byWorker && lead?.kind === 'committed') return false;
  return !before.slice(before.indexOf(outcome)).some((later) => {
    if (later.kind === 'started') return outcome.byWorker ?? later.handover;
    return later.kind === 'abandoned' && abandonedAnswer(later, before) === outcome;
  });
}

/** Whether a later navigation's answer may be missing: not yet reported, or lost while the background stopped. */
function mayBeOutdated(outcome: Outcome, commit: Committed, related: TabHistory): boolean {
  return related.slice(related.indexOf(outcome), related.indexOf(commit)).some((later) => {
    if (later.kind === 'started') return outcome.run !== commit.run;
    return isOwnRequest(later) && !hasEnded(later, related);
  });
}

/**
 * On quick reloads, Chromium can have the next answer before a document commits. It is also the browser that announces
 * every navigation, and it says so when it drops an answer. Firefox drops the earlier answer, without a word.
 */
function mayQueue(previous: Outcome, newest: Outcome, history: TabHistory): boolean {
  const between = history.slice(history.indexOf(previous), history.indexOf(newest));
  return between.some((fact) => fact.kind === 'started' && !fact.handover && fact.frame === newest.frame);
}

/** The first navigation to end when every answer since the start of `facts` is used up. */
function firstToGoWithout(facts: TabHistory, related: TabHistory): Fact | undefined {
  let answers = 0;
  return facts.find((fact) => {
    const isDropped = fact.kind === 'abandoned' && !fact.requestId && abandonedAnswer(fact, related) !== undefined;
    if (isDropped || fact.kind === 'committed') answers--;
    else if (!isByWorker(fact) && isOutcome(fact, related)) answers++;
    return answers < 0;
  });
}
