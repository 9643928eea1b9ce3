import { hostOfUrl, type RequestHost } from '../../http/domains.js';
import { initiatorOf, type RequestDetails } from '../events/quirks.js';
import type { Committed } from '../history/facts.js';
import { shownAt } from '../history/history.js';
import { isBlanked } from '../history/without-sites.js';
import type { Records } from './records.js';

export interface Owner {
  tabId: number;
  /** Absent for the request that the tab's page itself comes by. */
  documentId?: string;
  page?: RequestHost;
}

/** The page that a request was made for. A late request of the page before stays with that page. */
export function ownerOf(records: Records, details: RequestDetails): Owner | undefined {
  const { tabId, frameId, parentFrameId, documentLifecycle = 'active' } = details;
  if (tabId < 0) return onlyClientOf(records, details);

  const history = records.historyOf(tabId);
  // Events name a request's own document and its parent, but nothing further up.
  const isTop = frameId === 0 || parentFrameId < 0;
  const named = isTop ? details.documentId : parentFrameId === 0 ? details.parentDocumentId : undefined;
  if (named === undefined) {
    const shown = documentLifecycle === 'active' ? shownAt(history, details.timeStamp) : undefined;
    return shown && ownerFor(tabId, shown);
  }

  const commit = history.findLast((fact): fact is Committed => fact.kind === 'committed' && fact.documentId === named);
  if (commit) return ownerFor(tabId, commit);
  const asker = isTop || details.type === 'sub_frame' ? initiatorOf(details) : '';
  return { tabId, documentId: named, page: hostOfUrl(asker) };
}

/** Nothing that an ignored site's page asks for is counted. */
function ownerFor(tabId: number, commit: Committed): Owner | undefined {
  const { documentId, url } = commit;
  return isBlanked(commit) ? undefined : { tabId, documentId, page: hostOfUrl(url) };
}

/** A service worker's request names no tab, so it is counted only where a single tab shows the worker's origin. */
function onlyClientOf(records: Records, details: RequestDetails): Owner | undefined {
  const worker = hostOfUrl(initiatorOf(details))?.origin;
  if (details.type !== 'xmlhttprequest' || worker === undefined) return undefined;
  const clients = records.tabIds().flatMap((tabId) => {
    const shown = shownAt(records.historyOf(tabId), details.timeStamp);
    return shown?.url.startsWith(`${worker}/`) ? (ownerFor(tabId, shown) ?? []) : [];
  });
  return clients.length === 1 ? clients[0] : undefined;
}
