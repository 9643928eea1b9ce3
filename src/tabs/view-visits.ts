import { keptPages } from './add-fact.js';
import { bindPages } from './bind-pages.js';
import type { TabHistory } from './facts.js';
import { isLive, viewFinalAnswer, type AnswerView, type SettingsOf } from './view-answer.js';
import { webUrl } from './web-url.js';

export interface Visit {
  documentId: string;
  address: URL;
  time: number;
  answer?: AnswerView;
  /** Back or Forward showed the document again, and no server was asked. */
  restored: boolean;
  /** The server that last answered for this host, where it was another one. */
  changedFrom?: string;
}

/** The web pages that the tab showed last, oldest first. */
export function viewVisits(history: TabHistory, settingsOf: SettingsOf): Visit[] {
  const pages = bindPages(history);
  const shown = new Set<string>();
  const lastServers = new Map<string, string>();
  const visits: Visit[] = [];

  for (const fact of history) {
    if (fact.kind !== 'committed' || fact.frame !== 0) continue;
    const { documentId, time } = fact;
    const address = webUrl(fact.url);
    if (!address || settingsOf(address).ignored || documentId === visits.at(-1)?.documentId) continue;

    const answer = viewFinalAnswer(pages.get(documentId), settingsOf);
    const visit: Visit = { documentId, address, time, answer, restored: shown.has(documentId) };
    shown.add(documentId);

    if (answer?.shownName !== undefined && isLive(answer) && !visit.restored) {
      const last = lastServers.get(address.host);
      if (last !== answer.shownName) visit.changedFrom = last;
      lastServers.set(address.host, answer.shownName);
    }
    visits.push(visit);
  }
  return visits.slice(-keptPages);
}
