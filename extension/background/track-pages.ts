import { addFact } from '../../src/tabs/add-fact.js';
import { awaits } from '../../src/tabs/awaits.js';
import type { Fact } from '../../src/tabs/facts.js';
import { shownAt } from '../../src/tabs/shown-at.js';
import { sessionKeys } from '../storage/session-keys.js';
import { watchIfNeeded } from './learn-site.js';
import { paint } from './paint.js';
import { session } from './session.js';
import { dropStrayLogs, historyOf, isOpen, knownTabs } from './tab-store.js';

interface WorkerFact {
  fact: Fact;
  givenTo: Set<number>;
}

const rememberedWorkerFacts = 30;
/** A worker's response can be reported before the navigation that it is for. */
const workerFacts: WorkerFact[] = [];

export function recordFact(tabId: number, fact: Fact | undefined): void {
  if (!fact || !isOpen(tabId)) return;
  const history = addFact(historyOf(tabId), fact);
  session.write(sessionKeys.history(tabId), history);

  if (fact.kind === 'responded') void watchIfNeeded(tabId, history, fact);
  if (fact.kind === 'committed') dropStrayLogs(tabId, history);
  if (fact.kind === 'started' || fact.kind === 'redirected') for (const earlier of workerFacts) offer(earlier, tabId);

  // An ordinary request changes nothing on screen until its document commits.
  const isLate = fact.time <= (shownAt(history)?.time ?? 0);
  if (isLate || fact.kind === 'failed' || fact.kind === 'abandoned') paint(tabId);
}

/** Gives a service worker's request to the tabs that were waiting for that address, and says whether any was. */
export function recordWorkerFact(fact: Fact | undefined): boolean {
  if (!fact) return false;
  const workerFact = { fact, givenTo: new Set<number>() };
  if (workerFacts.push(workerFact) > rememberedWorkerFacts) workerFacts.shift();
  for (const tabId of knownTabs()) offer(workerFact, tabId);
  return workerFact.givenTo.size > 0;
}

function offer({ fact, givenTo }: WorkerFact, tabId: number): void {
  if (givenTo.has(tabId) || !awaits(historyOf(tabId), fact)) return;
  givenTo.add(tabId);
  recordFact(tabId, fact);
}
