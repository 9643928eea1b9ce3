import { exchangeOf, type RecordedExchange } from './fact-queries.js';
import type { Committed, Fact, Pushed, Redirected, Responded, TabHistory } from './facts.js';

// Turbo and htmx fetch the next page, put it on screen and call `pushState`. The document stays, and the page changes.

/** The call that a page on screen was made from. */
export interface Fetch {
  final: RecordedExchange<Responded>;
  /** Oldest first. */
  redirects: RecordedExchange<Redirected>[];
}

/** What a document showed after one change of its address. */
export interface ShownEntry {
  cause: Pushed | Committed;
  /** When it took the screen. */
  time: number;
  /** Back or Forward can lead to an entry that is no longer known. */
  source: Fetch | 'document' | 'unknown';
  /** Back or Forward showed it again, and no server was asked. */
  restored: boolean;
}

/** Turbo fetches a link when the pointer touches it, and a slow body comes long after its headers. */
export const fetchedAheadMilliseconds = 30_000;
/** Where the address stays, or a worker fetched it, a response is more often a poll or a refresh than the next page. */
const justBeforeMilliseconds = 3000;
/** Turbo shows its snapshot of a known page and changes the address first, as pjax always does. */
const awaitedMilliseconds = 15_000;

/** Everything that a document has shown since its commit, oldest first. A bare `pushState` keeps the source. */
export function entriesOf(history: TabHistory, commit: Committed): ShownEntry[] {
  const { documentId } = commit;
  const inDocument = history.filter((fact) => fact.inDocument === documentId);
  const fetches = inDocument.flatMap((fact) => (fact.kind === 'responded' ? fetchOf(fact, inDocument) : []));
  const settled = new Set(inDocument.map((fact) => settledSource(fact, fetches)));
  const entries: ShownEntry[] = [];
  let shown: ShownEntry = { cause: commit, time: commit.time, source: 'document', restored: false };
  const known = new Map([[commit.url, shown.source]]);
  let unused: Fetch[] = [];
  let awaitedUntil = 0;
  let isOnScreen = true;

  function show(entry: ShownEntry): void {
    entries.push((shown = entry));
    known.set(entry.cause.url, entry.source);
  }

  function onResponse(fetch: Fetch): void {
    const { time, byWorker } = fetch.final.response;
    const isForShown = isFor(fetch, shown.cause.url);
    if (isForShown && time <= awaitedUntil) {
      show({ cause: shown.cause, time, source: fetch, restored: false });
      awaitedUntil = 0;
      return;
    }
    // A worker names no tab, and asks for the address on screen only to refresh its own copy.
    if (!byWorker || (isOnScreen && !isForShown)) unused.push(fetch);
  }

  function onAddress(cause: Pushed | Committed): void {
    const { url, time } = cause;
    const isNewAddress = url !== shown.cause.url;
    const restored = cause.kind === 'committed' || cause.traversal === true;
    const fetched = restored ? undefined : unused.findLast((fetch) => leadsTo(fetch, cause, isNewAddress));
    const own = settledSource(cause, fetches) ?? fetched;
    const remembered = known.get(url) ?? (fetches.length > 0 ? 'unknown' : 'document');
    show({ cause, time, source: own ?? (restored ? remembered : shown.source), restored });
    unused = unused.filter((fetch) => !isFor(fetch, url));
    if (!restored && typeof own === 'object' && isFor(own, url)) awaitedUntil = 0;
    else if (isNewAddress) awaitedUntil = time + awaitedMilliseconds;
  }

  for (const fact of history) {
    if (fact.kind === 'committed' && fact.frame === 0) isOnScreen = fact.documentId === documentId;
    // Only a document on screen changes its address, which tells where its commit was lost.
    if (fact.frame === 0 && changesAddressOf(documentId, fact)) isOnScreen = true;
    // From here on, a response for this address is the next document's.
    if (!isOnScreen || (fact.kind === 'started' && fact.url === shown.cause.url)) awaitedUntil = 0;

    const fetch = fetches.find(({ final }) => final.response === fact);
    if (fetch && !settled.has(fetch)) onResponse(fetch);
    else if (changesAddressOf(documentId, fact) && fact !== commit) onAddress(fact);
  }
  return entries;
}

/** The entries at which another page took the screen. */
export function pageChanges(entries: ShownEntry[]): ShownEntry[] {
  return entries.filter(({ source }, index) => source !== (entries[index - 1]?.source ?? 'document'));
}

/** The back/forward cache can bring a document back at any of its entries. */
function changesAddressOf(documentId: string, fact: Fact): fact is Pushed | Committed {
  return fact.kind === 'committed'
    ? fact.documentId === documentId
    : fact.kind === 'pushed' && fact.inDocument === documentId;
}

function fetchOf(response: Responded, facts: TabHistory): Fetch {
  const redirects = facts.filter(
    (fact): fact is Redirected => fact.kind === 'redirected' && fact.requestId === response.requestId,
  );
  return { final: exchangeOf(facts, response), redirects: redirects.map((redirect) => exchangeOf(facts, redirect)) };
}

/** After a redirect, some libraries push the address that they asked for, and others the one that answered. */
function isFor({ final, redirects }: Fetch, url: string): boolean {
  return final.response.url === url || redirects[0]?.response.url === url;
}

function leadsTo(fetch: Fetch, { url, time }: Fact, isNewAddress: boolean): boolean {
  const { byWorker, time: answeredAt } = fetch.final.response;
  return (
    isFor(fetch, url) &&
    time - answeredAt <= (isNewAddress && !byWorker ? fetchedAheadMilliseconds : justBeforeMilliseconds)
  );
}

function settledSource(fact: Fact, fetches: Fetch[]): ShownEntry['source'] | undefined {
  if (fact.kind !== 'pushed' || fact.madeFrom === undefined) return undefined;
  if (fact.madeFrom === null) return 'document';
  return fetches.find(({ final }) => final.response.requestId === fact.madeFrom) ?? 'unknown';
}
