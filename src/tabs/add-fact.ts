import { bindPages, type Page } from './bind-pages.js';
import type { Committed, Fact, TabHistory } from './facts.js';

/** More than either browser's back/forward cache holds. */
export const keptPages = 10;
const maxLooseFacts = 60;

/** Firefox stamps whole milliseconds, so a cause and its effect can share one. */
const causalOrder: Fact['kind'][] = ['started', 'sent', 'redirected', 'responded', 'failed', 'abandoned', 'committed'];

export function addFact(history: TabHistory, fact: Fact): TabHistory {
  const ordered = [...history, fact].sort(
    (a, b) => a.time - b.time || causalOrder.indexOf(a.kind) - causalOrder.indexOf(b.kind),
  );
  return fact.kind === 'committed' || ordered.length % maxLooseFacts === 0 ? forgetOld(ordered, keptPages) : ordered;
}

/** Keeps the last `pageCount` documents with what they were made from, and what a coming document may need. */
export function forgetOld(history: TabHistory, pageCount: number): TabHistory {
  const commits = history.filter((fact) => fact.kind === 'committed');
  const shown = commits.filter((commit) => commit.frame === 0);
  const keptCommits = [...lastOfEach(shown, pageCount), ...lastOfEach(commits, pageCount), ...shown.slice(-pageCount)];

  const pages = bindPages(history);
  const used = new Set(keptCommits.flatMap((commit) => [commit, ...factsOf(pages.get(commit.documentId))]));
  const ofAnyPage = new Set([...pages.values()].flatMap(factsOf));

  const horizon = shown.at(-pageCount - 1)?.time ?? -Infinity;
  const loose = history.filter((fact) => fact.time > horizon && fact.kind !== 'committed' && !ofAnyPage.has(fact));
  for (const fact of loose.slice(-maxLooseFacts)) used.add(fact);
  return history.filter((fact) => used.has(fact));
}

function lastOfEach(commits: Committed[], count: number): Committed[] {
  const lasts = commits.filter(
    (commit) => commit === commits.findLast((other) => other.documentId === commit.documentId),
  );
  return lasts.slice(-count);
}

function factsOf(page: Page | undefined): Fact[] {
  if (!page) return [];
  const exchanges = [page.final, ...page.redirects].flatMap((exchange) => [exchange?.sent, exchange?.answer]);
  return [page.commit, page.startedAlone, ...exchanges].filter((fact) => fact !== undefined);
}
