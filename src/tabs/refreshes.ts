import { exchangeOf, isByWorker } from './fact-queries.js';
import type { Fact, Responded, Sent, TabHistory } from './facts.js';

/**
 * Under `stale-while-revalidate` Firefox shows the stored copy of a page, and asks for the page again to refresh its
 * cache. It reports that request exactly like one of the tab's own, so only its place gives it away:
 *
 *     sent → the cache responds → sent again → web-2 responds → commit
 *
 * The second request can be sent before the cache responds, and answered after the commit.
 */
export function withoutRefreshes(history: TabHistory): TabHistory {
  const stored = history.filter((fact): fact is Responded => fact.kind === 'responded' && fact.mayBeRefreshed === true);
  if (stored.length === 0) return history;
  const refreshIds = new Set(stored.map((copy) => refreshOf(copy, stored, history)?.requestId));
  return history.filter((fact) => !('requestId' in fact && fact.requestId && refreshIds.has(fact.requestId)));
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
