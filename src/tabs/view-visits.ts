import { webUrl } from '../sites/addresses.js';
import { bindPages } from './bind-pages.js';
import type { TabHistory } from './facts.js';
import { keptPages } from './history.js';
import { isLive, viewFinalResponse, type ResponseView, type SettingsOf } from './view-response.js';

export interface Visit {
  documentId: string;
  address: URL;
  time: number;
  response?: ResponseView;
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

    const response = viewFinalResponse(pages.get(documentId), settingsOf);
    const visit: Visit = { documentId, address, time, response, restored: shown.has(documentId) };
    shown.add(documentId);

    if (response?.shownName !== undefined && isLive(response) && !visit.restored) {
      const last = lastServers.get(address.host);
      if (last !== response.shownName) visit.changedFrom = last;
      lastServers.set(address.host, response.shownName);
    }
    visits.push(visit);
  }
  return visits.slice(-keptPages);
}
