import type { RequestHeaders } from '../../../src/capabilities/provider.js';
import type { TabHistory } from '../../../src/tabs/facts.js';
import { browser } from '../../browser-api.js';
import { loadTab } from '../../popup/model/load-tab.js';
import { parseRecord, sessionKeys } from '../../storage/session-keys.js';
import { pageRequestHeaders } from '../../ui/describe-browser.js';
import { isThisBrowser } from '../../ui/real-browser.js';

export interface SeenRequest {
  headers: RequestHeaders;
  /** Where it went. Absent where no request was seen, and the browser's own agent stands in. */
  host?: string;
}

/** The latest request for a page that an ordinary tab sent with this browser's own agent. */
export async function ownRequest(): Promise<SeenRequest> {
  const tabs = await browser.tabs.query({});
  const keys = tabs.flatMap(({ id, incognito }) => (id === undefined || incognito ? [] : sessionKeys.history(id)));
  const stored = await browser.storage.session.get(keys).catch(() => ({}));
  const latest = Object.values(stored)
    .flatMap((text) => (parseRecord(text) ?? []) as TabHistory)
    .filter((fact) => fact.kind === 'sent')
    .filter(({ byWorker }) => !byWorker)
    .sort((a, b) => b.time - a.time)
    .map(({ url, headers }) => ({ headers: pageRequestHeaders({ requestHeaders: headers }), host: new URL(url).host }))
    .find(({ headers }) => isThisBrowser(headers));
  return latest ?? { headers: pageRequestHeaders({}) };
}

/** The request that the popup shows for a tab, unless the tab has closed or left the web. */
export async function tabRequest(tabId: number): Promise<SeenRequest | undefined> {
  const page = (await loadTab(tabId))?.page;
  if (!page?.address) return undefined;
  return { headers: pageRequestHeaders(page), host: page.requestHeaders && page.address.host };
}
