import type { Fact, TabHistory } from './facts.js';

/** Whether the tab was on its way to this address at that moment, so that a worker's request for it may be the page's. */
export function awaits(history: TabHistory, { url, time }: Pick<Fact, 'url' | 'time'>): boolean {
  const lead = history.findLast(
    (fact) =>
      fact.time <= time && (fact.kind === 'started' ? fact.url === url : fact.kind === 'redirected' && fact.to === url),
  );
  if (!lead) return false;
  return !history
    .slice(history.indexOf(lead))
    .some((fact) => fact.kind === 'committed' && fact.frame === lead.frame && fact.url === url && fact.time < time);
}
