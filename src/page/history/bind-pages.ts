import { exchangeOf, isByWorker, isOfNavigation, type RecordedExchange, type RequestOutcome } from './fact-queries.js';
import type { Committed, Fact, Redirected, Responded, Sent, Started, TabHistory } from './facts.js';
import { findOutcome, type Claims } from './find-outcome.js';

/** A document, with the request that it was made from. */
export interface Page {
  commit: Committed;
  /** The start of its navigation, where that was seen and no request of the tab's own followed. */
  startedAlone?: Started;
  final?: RecordedExchange<RequestOutcome>;
  /** Oldest first. */
  redirects: RecordedExchange<Redirected>[];
  /** More than one response fits. */
  unclear: boolean;
}

/** The tab's documents by id, in the order in which they first committed. */
export function bindPages(allFacts: TabHistory): Map<string, Page> {
  const navigations = allFacts.filter(isOfNavigation);
  const history = withoutRequests(navigations, refreshesIn(navigations));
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

/**
 * Chromium cancels the request whose redirect it refuses to follow, so such an error page has no outcome.
 * Shown by page-on-screen.test.ts: "a redirect loop lists the servers".
 */
function lastRedirectTo({ error, frame, url }: Committed, recent: TabHistory): Redirected | undefined {
  if (!error?.includes('REDIRECT')) return undefined;
  return recent.findLast(
    (fact): fact is Redirected =>
      fact.kind === 'redirected' && fact.frame === frame && [fact.url, fact.to].includes(url),
  );
}

/** A request keeps its id across redirects, but a worker makes a new request for each hop. */
function redirectsTo(
  end: RequestOutcome | Redirected,
  history: TabHistory,
  recent: TabHistory,
): RecordedExchange<Redirected>[] {
  const chain: Redirected[] = end.kind === 'redirected' ? [end] : [];
  for (const fact of history.slice(0, history.indexOf(end)).reverse()) {
    if (fact.kind !== 'redirected') continue;
    const next = chain[0] ?? end;
    const throughWorker = (fact.byWorker ?? next.byWorker) && fact.to === next.url && recent.includes(fact);
    if (fact.requestId === next.requestId || throughWorker) chain.unshift(fact);
  }
  return chain.map((redirect) => exchangeOf(history, redirect));
}

/**
 * Under `stale-while-revalidate` Firefox shows the stored copy of a page, and asks for the page again to refresh its
 * cache. It reports that request exactly like one of the tab's own, so only its place gives it away:
 *
 *     sent → the cache responds → sent again → web-2 responds → commit
 *
 * The second request can be sent before the cache responds, and answered after the commit.
 * Shown by page-on-screen.test.ts: "under stale-while-revalidate the copy on screen is named".
 */
export function refreshesIn(history: TabHistory): Sent[] {
  const stored = history.filter((fact): fact is Responded => fact.kind === 'responded' && fact.mayBeRefreshed === true);
  return stored.flatMap((copy) => refreshOf(copy, stored, history) ?? []);
}

export function withoutRequests(history: TabHistory, requests: Sent[]): TabHistory {
  if (requests.length === 0) return history;
  const ids = new Set(requests.map(({ requestId }) => requestId));
  return history.filter((fact) => !('requestId' in fact && fact.requestId && ids.has(fact.requestId)));
}

function refreshOf(copy: Responded, stored: Responded[], history: TabHistory): Sent | undefined {
  const asked = exchangeOf(history, copy).sent ?? copy;
  const isRepeat = (fact: Fact): fact is Sent =>
    fact.kind === 'sent' &&
    fact.url === copy.url &&
    fact.method === 'GET' &&
    fact.time >= asked.time &&
    isByWorker(fact) === isByWorker(copy) &&
    !stored.some(({ requestId }) => requestId === fact.requestId);
  const commit = history.slice(history.indexOf(copy)).find((fact) => fact.kind === 'committed');
  const repeat = history.find(isRepeat);
  // A request that is sent after the commit cannot be taken for this document's, and may be a real reload.
  return repeat && repeat.time <= (commit?.time ?? Infinity) ? repeat : undefined;
}
