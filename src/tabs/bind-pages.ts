import type { Outcome } from './fact-queries.js';
import type { Committed, Fact, Redirected, Sent, Started, TabHistory } from './facts.js';
import { findOutcome, type Claims } from './find-outcome.js';

export interface Exchange<Result> {
  sent?: Sent;
  response: Result;
}

/** A document, with the request that it was made from. */
export interface Page {
  commit: Committed;
  /** The start of its navigation, where that was seen and no request of the tab's own followed. */
  startedAlone?: Started;
  final?: Exchange<Outcome>;
  /** Oldest first. */
  redirects: Exchange<Redirected>[];
  /** More than one response fits. */
  unclear: boolean;
}

/** The tab's documents by id, in the order in which they first committed. */
export function bindPages(history: TabHistory): Map<string, Page> {
  const pages = new Map<string, Page>();
  const claims: Claims = { used: new Set(), contested: new Map() };
  let sinceLastCommit: Fact[] = [];

  for (const fact of history) {
    if (fact.kind !== 'committed') {
      sinceLastCommit.push(fact);
      continue;
    }
    if (!pages.has(fact.documentId)) {
      const found = findOutcome(history, fact, claims);
      const outcome = found === 'unclear' ? undefined : found;
      const lastStep = sinceLastCommit.findLast(
        (earlier) =>
          earlier.frame === fact.frame &&
          (earlier.kind === 'started' || (earlier.kind === 'sent' && !earlier.byWorker && earlier.url === fact.url)),
      );
      pages.set(fact.documentId, {
        commit: fact,
        startedAlone: lastStep?.kind === 'started' ? lastStep : undefined,
        final: outcome && exchangeOf(history, outcome),
        redirects: outcome ? redirectsTo(outcome, history, sinceLastCommit) : [],
        unclear: found === 'unclear',
      });
    }
    sinceLastCommit = sinceLastCommit.filter((earlier) => earlier.frame !== fact.frame);
  }
  return pages;
}

export function exchangeOf<Result extends Outcome | Redirected>(
  history: TabHistory,
  response: Result,
): Exchange<Result> {
  const sent = history.findLast(
    (fact): fact is Sent =>
      fact.kind === 'sent' &&
      fact.requestId === response.requestId &&
      fact.url === response.url &&
      fact.time <= response.time,
  );
  return { sent, response };
}

/** A request keeps its id across redirects, but a worker makes a new request for each hop. */
function redirectsTo(outcome: Outcome, history: TabHistory, recent: TabHistory): Exchange<Redirected>[] {
  const chain: Redirected[] = [];
  for (const fact of history.slice(0, history.indexOf(outcome)).reverse()) {
    if (fact.kind !== 'redirected') continue;
    const next = chain[0] ?? outcome;
    const throughWorker = (fact.byWorker ?? next.byWorker) && fact.to === next.url && recent.includes(fact);
    if (fact.requestId === next.requestId || throughWorker) chain.unshift(fact);
  }
  return chain.map((redirect) => exchangeOf(history, redirect));
}
