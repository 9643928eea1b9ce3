import { PageTracker } from '../../../src/events/page-tracker.js';
import { exchangeOf } from '../../../src/tabs/bind-pages.js';
import type { Fact, Responded, TabHistory } from '../../../src/tabs/facts.js';
import { shownAt } from '../../../src/tabs/history.js';
import { viewResponse } from '../../../src/tabs/view-response.js';
import { historyOf, knownTabs, settingsOf } from '../state/read.js';
import { changeSite } from '../state/sites.js';
import { isOpen, learnScope, recordFact } from '../state/tabs.js';
import { thisBrowser } from '../this-browser.js';
import { refreshTab } from './tabs.js';

export const pages = new PageTracker(
  { browser: thisBrowser, run: Date.now(), settingsOf },
  { tabIds: knownTabs, of: historyOf, add: onFact },
);

function onFact(tabId: number, fact: Fact): void {
  if (!isOpen(tabId)) return;
  const history = recordFact(tabId, fact);
  if (fact.kind === 'responded') void watchIfNeeded(tabId, history, fact);

  // An ordinary request changes nothing on screen until its document commits.
  const concernsScreen = fact.time <= (shownAt(history)?.time ?? 0);
  if (concernsScreen || fact.kind === 'failed' || fact.kind === 'abandoned') void refreshTab(tabId);
}

/** Starts watching a host's requests as soon as a page's response shows the need, before the page makes any. */
async function watchIfNeeded(tabId: number, history: TabHistory, response: Responded): Promise<void> {
  const exchange = exchangeOf(history, response);
  const hasCookies = response.cookies.length > 0 || (exchange.sent?.cookies.length ?? 0) > 0;
  const isNeeded = response.byWorker ?? (hasCookies && viewResponse(exchange, settingsOf)?.server?.from === 'cookie');
  const scope = isNeeded && (await learnScope(tabId));
  if (scope) changeSite(scope, new URL(response.url).host, () => ({ watched: true }));
}
