import { bindPages, type Page } from './bind-pages.js';
import type { Committed, Fact, TabHistory } from './facts.js';

/** More than either browser's back/forward cache holds. */
export const keptPages = 10;
/** Until this many more documents have committed, a late event can still change what a document was made from. */
const openPages = 8;
const maxLooseFacts = 60;

/** Firefox stamps whole milliseconds, so a cause and its effect can share one. */
const causalOrder: Fact['kind'][] = ['started', 'sent', 'redirected', 'responded', 'failed', 'abandoned', 'committed'];

export function addFact(history: TabHistory, fact: Fact): TabHistory {
  const ordered = [...history, fact].sort(
    (a, b) => a.time - b.time || causalOrder.indexOf(a.kind) - causalOrder.indexOf(b.kind),
  );
  const isTimeToTidy = fact.kind === 'committed' || ordered.length % maxLooseFacts === 0;
  return isTimeToTidy ? forgetOld(ordered, keptPages) : ordered;
}

/** Keeps the last `pageCount` documents with what they were made from, and the recent facts that no document has used. */
export function forgetOld(history: TabHistory, pageCount: number): TabHistory {
  const commits = history.filter((fact) => fact.kind === 'committed');
  const shown = commits.filter((commit) => commit.frame === 0);
  const kept = [...lastOfEach(shown, pageCount), ...lastOfEach(commits, pageCount), ...shown.slice(-pageCount)];

  const pages = bindPages(history);
  const ofAnyPage = new Set([...pages.values()].flatMap(factsOf));
  const loose = history.filter((fact) => fact.kind !== 'committed' && !ofAnyPage.has(fact));
  const horizon = endOfUnclearPages(
    Math.max(shown.at(-Math.min(openPages, pageCount) - 1)?.time ?? 0, loose.at(-maxLooseFacts - 1)?.time ?? 0),
    [...pages.values()],
  );
  const used = new Set([
    ...kept.flatMap((commit) => [commit, ...factsOf(pages.get(commit.documentId))]),
    ...loose.filter((fact) => fact.time > horizon),
  ]);

  return history
    .filter((fact) => used.has(fact))
    .map((fact) => {
      const page = fact.kind === 'committed' && fact.time <= horizon ? pages.get(fact.documentId) : undefined;
      // The facts that led to this conclusion are going, so it is written down.
      return page?.commit === fact ? { ...fact, madeFrom: page.final?.response.requestId ?? null } : fact;
    });
}

/** A page can be unclear because the one before it is, so `time` is moved past the whole run of unclear pages. */
function endOfUnclearPages(time: number, pages: Page[]): number {
  const last = pages.findLastIndex(({ commit }) => commit.time <= time);
  const next = pages[last + 1];
  return pages[last]?.unclear && next?.unclear ? endOfUnclearPages(next.commit.time, pages) : time;
}

function lastOfEach(commits: Committed[], count: number): Committed[] {
  const lasts = commits.filter(
    (commit) => commit === commits.findLast((other) => other.documentId === commit.documentId),
  );
  return lasts.slice(-count);
}

function factsOf(page: Page | undefined): Fact[] {
  if (!page) return [];
  const exchanges = [page.final, ...page.redirects].flatMap((exchange) => [exchange?.sent, exchange?.response]);
  return [page.commit, page.startedAlone, ...exchanges].filter((fact) => fact !== undefined);
}

/** The document that was on screen at a moment, as far as the tab's history tells. */
export function shownAt(history: TabHistory, time = Infinity): Committed | undefined {
  return history.findLast(
    (fact): fact is Committed => fact.kind === 'committed' && fact.frame === 0 && fact.time <= time,
  );
}

/** Whether the tab was on its way to this address at that moment, so that a worker's request for it may be the page's. */
export function isNavigatingTo(history: TabHistory, { url, time }: Pick<Fact, 'url' | 'time'>): boolean {
  const start = history.findLast(
    (fact) =>
      fact.time <= time && (fact.kind === 'started' ? fact.url === url : fact.kind === 'redirected' && fact.to === url),
  );
  if (!start) return false;
  return !history
    .slice(history.indexOf(start))
    .some((fact) => fact.kind === 'committed' && fact.frame === start.frame && fact.url === url && fact.time < time);
}
