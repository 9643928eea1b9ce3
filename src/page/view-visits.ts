import { webUrl } from '../http/addresses.js';
import { bindPages, type Page } from './history/bind-pages.js';
import type { Committed, TabHistory } from './history/facts.js';
import { entriesOf, type ShownEntry, pageChanges } from './history/fetched-pages.js';
import { keptPages } from './history/history.js';
import { pageFrom } from './history/shown-page.js';
import type { SettingsOf } from './site-memory.js';
import { isLive, type ResponseView, viewFinalResponse } from './view-response.js';

export interface Visit {
  documentId: string;
  address: URL;
  time: number;
  response?: ResponseView;
  /** Back or Forward showed the page again, and no server was asked. */
  restored: boolean;
  /** The server that last answered for this host, where it was another one. */
  changedFrom?: string;
}

/** The web pages that the tab showed last, oldest first. */
export function viewVisits(history: TabHistory, settingsOf: SettingsOf): Visit[] {
  const lastServers = new Map<string, string>();
  const visits: Visit[] = [];

  for (const { page, url, time, restored } of pagesShown(history)) {
    const address = webUrl(url);
    if (!address || settingsOf(address).ignored) continue;

    const response = viewFinalResponse(page, settingsOf);
    const visit: Visit = { documentId: page.commit.documentId, address, time, response, restored };
    if (response?.shownName !== undefined && isLive(response) && !restored) {
      const last = lastServers.get(address.host);
      if (last !== response.shownName) visit.changedFrom = last;
      lastServers.set(address.host, response.shownName);
    }
    visits.push(visit);
  }
  return visits.slice(-keptPages);
}

/** Whether the server has changed so often that a change is no news, as on a round robin. */
export function takesTurns(visits: readonly Visit[]): boolean {
  const changes = visits.filter(({ changedFrom }) => changedFrom !== undefined).length;
  return changes > 1 && changes * 3 > visits.length;
}

interface Showing {
  page: Page;
  url: string;
  time: number;
  restored: boolean;
}

/** Each time that a document took the screen, or put another page on it. */
function pagesShown(history: TabHistory): Showing[] {
  const commits = history.filter((fact): fact is Committed => fact.kind === 'committed' && fact.frame === 0);
  const arrivals = commits.filter(({ documentId }, index) => documentId !== commits[index - 1]?.documentId);

  const showings = [...bindPages(history).values()].flatMap((page) => {
    const entries = entriesOf(history, page.commit);
    const own = arrivals.filter(({ documentId }) => documentId === page.commit.documentId);
    const arrived = own.map((commit, index): ShownEntry => {
      const source = entries.find(({ cause }) => cause === commit)?.source ?? 'document';
      return { cause: commit, time: commit.time, source, restored: index > 0 };
    });
    const changed = pageChanges(entries).filter((entry) => !arrived.some(({ time }) => time === entry.time));
    return [...arrived, ...changed].map(({ cause, time, source, restored }) => ({
      page: pageFrom(page, source),
      url: typeof source === 'object' ? source.final.response.url : cause.url,
      time,
      restored,
    }));
  });
  return showings.sort((a, b) => a.time - b.time);
}
