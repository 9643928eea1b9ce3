import { oncePerBurst } from '../../../src/page/events/batch-events.js';
import { shownAt } from '../../../src/page/history/history.js';
import { emptyLog } from '../../../src/page/requests/request-log.js';
import { logRequest, type TakenRequest } from '../../../src/page/requests/take-request.js';
import { sessionKeys } from '../../storage/session-keys.js';
import { announce } from './changes.js';
import { historyOf, requestsOf, scopeOf, shownAddress } from './read.js';
import { session } from './session.js';
import { addServer } from './sites.js';

const gatherMilliseconds = 200;

/** The tabs whose page is known to name a server. A busy page's calls then cost no paint. */
const namedByPage = new Set<number>();

/** Counts a request under the document that made it, and says whether its host and server are new to that page. */
export function recordPageRequest(tabId: number, documentId: string, taken: TakenRequest): boolean {
  const key = sessionKeys.requests(tabId, documentId);
  const log = session.read(key) ?? emptyLog();
  const lastGroup = log.groups.at(-1);
  const { mayChangeTrouble, isNewCaller } = logRequest(log, taken);
  session.write(key, log, true);

  if (isNewCaller && !namedByPage.has(tabId)) showLatestCall(tabId);
  if (mayChangeTrouble) announce({ kind: 'requests', tabId });
  return log.groups.at(-1) !== lastGroup;
}

/** Only the last of a burst's servers reaches the badge, and choosing a label for each would cost more than all else. */
const showLatestCall = oncePerBurst(gatherMilliseconds, (tabId: number) => {
  labelLatestCall(tabId);
  announce({ kind: 'page', tabId });
});

/** Says whether the tab's page names no server, so that the badge shows the server of its latest call. */
export function followCalls(tabId: number, isNameless: boolean): void {
  if (!isNameless) return void namedByPage.add(tabId);
  namedByPage.delete(tabId);
  labelLatestCall(tabId);
}

export function forgetCalls(tabId: number): void {
  namedByPage.delete(tabId);
}

function labelLatestCall(tabId: number): void {
  const [scope, page] = [scopeOf(tabId), shownAddress(tabId)];
  const call = requestsOf(tabId, shownAt(historyOf(tabId))?.documentId)?.latestCall;
  if (scope && page && call) addServer(scope, page, new URL(call.origin), call.server, true);
}
