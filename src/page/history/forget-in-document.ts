import { lastOfEach } from '../../text/collections.js';
import type { Committed, Fact, TabHistory } from './facts.js';
import { entriesOf, pageChanges, type ShownEntry } from './fetched-pages.js';

/** Until this many more have followed, a late event can still change what an entry shows. */
const openEntries = 8;
/** Turbo and htmx keep ten snapshots, and fetch any older page again. */
const keptAddresses = 10;
const keptUnusedCalls = 5;
const keptMoves = 10;

/** Thins out what happened within documents, of which a page that changes its address as it scrolls makes no end. */
export function forgetOldInDocuments(history: TabHistory): TabHistory {
  const commits = lastOfEach(history.filter((fact) => fact.kind === 'committed').reverse(), (one) => one.documentId);
  const open = history.filter((fact) => fact.kind === 'pushed').slice(-openEntries);
  const isOpen = ({ cause }: ShownEntry): boolean => open.some((pushed) => pushed === cause);
  const documents = commits.map((commit) => ({ commit, entries: entriesOf(history, commit) }));
  const entries = documents.flatMap((document) => document.entries).sort((a, b) => a.time - b.time);

  const closed = entries.filter((entry) => !isOpen(entry) && entry.cause.kind === 'pushed');
  const settled = [
    ...lastOfEach(closed, ({ cause }) => `${cause.inDocument ?? ''} ${cause.url}`).slice(-keptAddresses),
    ...documents.flatMap(({ commit, entries: own }) =>
      essentialEntries(
        commit,
        own.filter((entry) => closed.includes(entry)),
      ),
    ),
  ].sort((a, b) => a.time - b.time);
  const sources = new Map<Fact, string | null>(settled.map((entry) => [entry.cause, sourceId(entry)]));

  const calls = history.flatMap((fact) => (fact.inDocument !== undefined && 'method' in fact ? fact.requestId : []));
  const shown = new Set(entries.map(sourceId));
  const requestIds = new Set([
    ...sources.values(),
    ...entries.filter(isOpen).map(sourceId),
    ...[...new Set(calls)].filter((id) => !shown.has(id)).slice(-keptUnusedCalls),
  ]);
  const moves = history.filter((fact) => fact.kind === 'moved').slice(-keptMoves);

  return history.flatMap((fact): Fact | [] => {
    if (fact.kind === 'moved') return moves.includes(fact) ? fact : [];
    if (fact.inDocument === undefined) return fact;
    if (fact.kind !== 'pushed') return 'method' in fact && requestIds.has(fact.requestId) ? fact : [];
    // The facts that led to this conclusion are going, so it is written down.
    if (sources.has(fact)) return { ...fact, madeFrom: sources.get(fact) };
    return open.includes(fact) ? fact : [];
  });
}

/** Where a document stands and since when, what its first address shows by now, and the proof that it has fetched pages at all. */
function essentialEntries(commit: Committed, entries: ShownEntry[]): ShownEntry[] {
  return [
    entries.at(-1),
    pageChanges(entries).at(-1),
    entries.findLast(({ cause }) => cause.url === commit.url),
    entries.findLast(({ source }) => typeof source === 'object'),
  ].filter((entry) => entry !== undefined);
}

function sourceId({ source }: ShownEntry): string | null {
  if (source === 'document') return null;
  return source === 'unknown' ? '' : source.final.response.requestId;
}
