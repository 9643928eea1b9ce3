import { PageTracker } from '../../../src/page/events/page-tracker.js';
import { exchangeOf, type RecordedExchange } from '../../../src/page/history/fact-queries.js';
import type { Fact, Redirected, Responded } from '../../../src/page/history/facts.js';
import { shownAt } from '../../../src/page/history/history.js';
import { viewResponse } from '../../../src/page/view-response.js';
import type { Scope } from '../../storage/session-keys.js';
import { historyOf, knownTabs, settingsIn, settingsOf } from '../state/read.js';
import { changeSite, learnFromResponse } from '../state/sites.js';
import { isOpen, recordFact, withScope } from '../state/tabs.js';
import { startedAt, thisBrowser } from '../this-browser.js';
import { followAffinity, learnPins } from './affinity.js';
import { notePageHealth } from './health.js';
import { refreshTab } from './tabs.js';

export const pages = new PageTracker(
  { browser: thisBrowser, run: startedAt, settingsOf },
  { tabIds: knownTabs, of: historyOf, add: onFact },
);

function onFact(tabId: number, fact: Fact): void {
  if (!isOpen(tabId)) return;
  const history = recordFact(tabId, fact);
  const { kind, inDocument } = fact;
  if (inDocument !== undefined) {
    // Only a document that has both fetched a page and changed its address can show another page.
    const has = (wanted: Fact['kind']): boolean =>
      history.some((other) => other.inDocument === inDocument && other.kind === wanted);
    if (has('pushed') && has('responded')) void refreshTab(tabId);
    return;
  }

  if (kind === 'responded' || kind === 'redirected') {
    const exchange = exchangeOf(history, fact);
    withScope(tabId, (scope) => learnAboutSite(tabId, scope, exchange));
  }
  // An ordinary request changes nothing on screen until its document commits.
  const concernsScreen = fact.time <= (shownAt(history)?.time ?? 0);
  if (concernsScreen || kind === 'failed' || kind === 'abandoned') void refreshTab(tabId);
}

/** Notes what a page's response shows about its site, and watches the host if need be before the page makes requests. */
function learnAboutSite(tabId: number, scope: Scope, exchange: RecordedExchange<Responded | Redirected>): void {
  const view = viewResponse(exchange, settingsIn(scope));
  if (!view) return;
  const address = new URL(view.url);
  learnFromResponse(scope, address, view);
  const { sent, response } = exchange;
  if (!response.fromCache) {
    const answered = { tabId, scope, address, naming: view };
    followAffinity(answered, exchange, response.requestId);
    learnPins(answered, sent?.cookies ?? [], response.cookies);
    notePageHealth(scope, view, exchange);
  }
  const needsWatching = exchange.response.kind === 'responded' && (view.byWorker || view.server?.from === 'cookie');
  if (needsWatching) changeSite(scope, address.host, () => ({ watched: true }));
}
