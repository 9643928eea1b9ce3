import { exchangeOf, isOfNavigation, type Exchange, type Outcome } from './fact-queries.js';
import type { Committed, Fact, Redirected, Started, TabHistory } from './facts.js';
import { findOutcome, type Claims } from './find-outcome.js';
import { withoutRefreshes } from './refreshes.js';

export type { Exchange };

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
export function bindPages(allFacts: TabHistory): Map<string, Page> {
  const history = withoutRefreshes(allFacts.filter(isOfNavigation));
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
      const end = outcome ?? lastRedirectTo(fact, sinceLastCommit);
      pages.set(fact.documentId, {
        commit: fact,
        startedAlone: lastStep?.kind === 'started' ? lastStep : undefined,
        final: outcome && exchangeOf(history, outcome),
        redirects: end ? redirectsTo(end, history, sinceLastCommit) : [],
        unclear: found === 'unclear',
      });
    }
    sinceLastCommit = sinceLastCommit.filter((earlier) => earlier.frame !== fact.frame);
  }
  return pages;
}

/** Chromium cancels the request whose redirect it refuses to follow, so such an error page has no outcome. */
function lastRedirectTo({ error, frame, url }: Committed, recent: TabHistory): Redirected | undefined {
  if (!error?.includes('REDIRECT')) return undefined;
  return recent.findLast(
    (fact): fact is Redirected =>
      fact.kind === 'redirected' && fact.frame === frame && [fact.url, fact.to].includes(url),
  );
}

/** A request keeps its id across redirects, but a worker makes a new request for each hop. */
function redirectsTo(end: Outcome | Redirected, history: TabHistory, recent: TabHistory): Exchange<Redirected>[] {
  const chain: Redirected[] = end.kind === 'redirected' ? [end] : [];
  for (const fact of history.slice(0, history.indexOf(end)).reverse()) {
    if (fact.kind !== 'redirected') continue;
    const next = chain[0] ?? end;
    const throughWorker = (fact.byWorker ?? next.byWorker) && fact.to === next.url && recent.includes(fact);
    if (fact.requestId === next.requestId || throughWorker) chain.unshift(fact);
  }
  return chain.map((redirect) => exchangeOf(history, redirect));
}
