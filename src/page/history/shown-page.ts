import type { Move } from '../../affinity/find-move.js';
import { bindPages, type Page } from './bind-pages.js';
import type { Sent, TabHistory } from './facts.js';
import { entriesOf, type ShownEntry, pageChanges } from './fetched-pages.js';

/** What a document shows: its own page, or one that it fetched later. */
export interface ShownPage extends Page {
  /** When this page took the place of another in the same document. */
  since?: number;
  /** The request that the document itself came by. */
  firstRequest?: Sent;
}

/** `url` is the document's address right now, where the browser was asked for it. */
export function shownPage(history: TabHistory, documentId: string | undefined, url?: string): ShownPage | undefined {
  if (documentId === undefined) return undefined;
  const page = bindPages(history).get(documentId) ?? unseenPage(documentId);
  const entries = entriesOf(history, page.commit);
  const change = pageChanges(entries).at(-1);
  // A change of address was missed, and it may have been a change of page.
  const isBehind = url !== undefined && url !== (entries.at(-1)?.cause.url ?? page.commit.url);
  if (!change) {
    const wasFetched = history.some((fact) => fact.kind === 'responded' && fact.inDocument === documentId);
    return isBehind && wasFetched ? pageFrom(page, 'unknown') : page;
  }
  return {
    ...pageFrom(page, isBehind ? 'unknown' : change.source),
    since: change.time,
    firstRequest: page.final?.sent,
  };
}

/** A document from before the extension watched can still go on to fetch pages. */
function unseenPage(documentId: string): Page {
  return {
    commit: { kind: 'committed', documentId, url: '', time: 0, frame: 0, run: 0 },
    redirects: [],
    unclear: false,
  };
}

export function pageFrom(page: Page, source: ShownEntry['source']): Page {
  if (source === 'document') return page;
  const { commit } = page;
  return source === 'unknown' ? { commit, redirects: [], unclear: true } : { commit, ...source, unclear: false };
}

/** The move that the page's own request showed, or else the latest that one of its calls did. */
export function moveOn(
  history: TabHistory,
  { commit, final, redirects, since = 0 }: ShownPage,
): (Move & { time: number }) | undefined {
  const requestIds = [...redirects, final].map((exchange) => exchange?.response.requestId);
  const moves = history.filter((fact) => fact.kind === 'moved');
  const own = moves.findLast(({ requestId }) => requestIds.includes(requestId));
  if (own) return { ...own.move, time: own.time, call: undefined };
  const latest = moves.findLast(({ inDocument, time }) => inDocument === commit.documentId && time >= since);
  return latest && { ...latest.move, time: latest.time };
}
