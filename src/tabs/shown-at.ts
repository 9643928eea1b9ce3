import type { Committed, TabHistory } from './facts.js';

/** The document that was on screen at a moment, as far as the tab's history tells. */
export function shownAt(history: TabHistory, time = Infinity): Committed | undefined {
  return history.findLast(
    (fact): fact is Committed => fact.kind === 'committed' && fact.frame === 0 && fact.time <= time,
  );
}
