import { lastOfEach } from '../../text/collections.js';
import { bindPages, type Page, refreshesIn, withoutRequests } from './bind-pages.js';
import { isOfNavigation } from './fact-queries.js';
import type { Committed, Fact, TabHistory } from './facts.js';
import { forgetOldInDocuments } from './forget-in-document.js';

/** More than either browser's back/forward cache holds. */
export const keptPages = 10;
/** Until this many more documents have committed, a late event can still change what a document was made from. */
const openPages = 8;
const maxLooseFacts = 60;
const inDocumentFactsPerTidy = 20;

/**
 * Firefox stamps whole milliseconds, so a cause and its effect can share one.
 * Shown by browser-quirks.test.ts: "time stamps".
 */
const causalOrder: Fact['kind'][] = [
  'started',
  'sent',
  'redirected',
  'responded',
  'failed',
  'abandoned',
  'committed',
  'pushed',
  'moved',
];

export function addFact(history: TabHistory, fact: Fact): TabHistory {
  const ordered = withoutBlankTwin([...history, fact]).sort(
    (a, b) => a.time - b.time || causalOrder.indexOf(a.kind) - causalOrder.indexOf(b.kind),
  );
  const alike = ordered.filter((other) => isOfNavigation(other) === isOfNavigation(fact)).length;
  if (!isOfNavigation(fact)) return alike % inDocumentFactsPerTidy === 0 ? forgetOldInDocuments(ordered) : ordered;
  return fact.kind === 'committed' || alike % maxLooseFacts === 0 ? forgetOld(ordered, keptPages) : ordered;
}

/**
 * A window that a page opens starts blank. In Firefox, its first page of the same origin keeps the blank one's id.
 * Shown by page-loads.test.ts: "forms, refreshes, new windows and the source view".
 */
function withoutBlankTwin(facts: Fact[]): Fact[] {
  const isBlank = (fact: Fact): fact is Committed => fact.kind === 'committed' && fact.url === 'about:blank';
  const hasTwin = ({ documentId }: Committed): boolean =>
    facts.some((fact) => fact.kind === 'committed' && fact.documentId === documentId && !isBlank(fact));
  return facts.filter((fact) => !(isBlank(fact) && hasTwin(fact)));
}

/** Keeps the last `pageCount` documents with what they were made from, and the recent facts that no document has used. */
export function forgetOld(history: TabHistory, pageCount: number): TabHistory {
  const commits = history.filter((fact) => fact.kind === 'committed');
  const shown = commits.filter((commit) => commit.frame === 0);
  const lastDocuments = (some: Committed[]): Committed[] => lastOfEach(some, (one) => one.documentId).slice(-pageCount);
  const kept = [...lastDocuments(shown), ...lastDocuments(commits), ...shown.slice(-pageCount)];

  const pages = bindPages(history);
  const ofAnyPage = new Set([...pages.values()].flatMap(factsOf));
  const loose = history.filter((fact) => fact.kind !== 'committed' && isOfNavigation(fact) && !ofAnyPage.has(fact));
  const horizon = endOfUnclearPages(
    Math.max(shown.at(-Math.min(openPages, pageCount) - 1)?.time ?? 0, loose.at(-maxLooseFacts - 1)?.time ?? 0),
    [...pages.values()],
  );
  const isOfForgottenDocument = ({ inDocument = '' }: Fact): boolean =>
    pages.has(inDocument) && !kept.some(({ documentId }) => documentId === inDocument);
  // Without its request, a refresh's response would seem to be the next page's.
  const oldRefreshes = refreshesIn(history.filter(isOfNavigation)).filter(({ time }) => time <= horizon);
  const used = new Set([
    ...kept.flatMap((commit) => [commit, ...factsOf(pages.get(commit.documentId))]),
    ...withoutRequests(loose, oldRefreshes).filter((fact) => fact.time > horizon),
    ...history.filter((fact) => !isOfNavigation(fact) && !isOfForgottenDocument(fact)),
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
      fact.time <= time &&
      isOfNavigation(fact) &&
      (fact.kind === 'started' ? fact.url === url : fact.kind === 'redirected' && fact.to === url),
  );
  if (!start) return false;
  return !history
    .slice(history.indexOf(start))
    .some((fact) => fact.kind === 'committed' && fact.frame === start.frame && fact.url === url && fact.time < time);
}
