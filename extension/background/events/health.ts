import { keptPath } from '../../../src/http/addresses.js';
import { hostOfUrl, splitRequestUrl } from '../../../src/http/domains.js';
import type { RequestDetails } from '../../../src/page/events/quirks.js';
import { droppedCall, hadHung, isHeldOpen, wasLeaving } from '../../../src/page/health/no-answer.js';
import { type WaitingCall, WaitingCalls } from '../../../src/page/health/waiting-calls.js';
import type { RecordedExchange } from '../../../src/page/history/fact-queries.js';
import type { Redirected, Responded } from '../../../src/page/history/facts.js';
import { shownAt } from '../../../src/page/history/history.js';
import { requestOfPage } from '../../../src/page/requests/summarise-requests.js';
import type { ResponseView } from '../../../src/page/view-response.js';
import type { Scope } from '../../storage/session-keys.js';
import { isSurveyRequest } from '../farm/survey-events.js';
import { recordHealth, recordWaiting } from '../state/health.js';
import { healthFor, historyOf, scopeOf, settingsOf } from '../state/read.js';
import { ownerOf } from './request-owner.js';

/** Long enough to hear of the navigation or the next call that explains a cancellation. */
const explanationMilliseconds = 700;
const maxListedCalls = 50;
/** A page that takes longer than this was more likely loaded across a sleep. */
const maxPageMilliseconds = 120_000;

export const waitingCalls = new WaitingCalls(showWaiting);

export function onCallStart(details: RequestDetails): void {
  if (details.method !== 'OPTIONS' && !isSurveyRequest(details)) waitingCalls.start(details);
}

export function notePageHealth(
  scope: Scope,
  view: ResponseView,
  { sent, response }: RecordedExchange<Responded | Redirected>,
): void {
  const site = hostOfUrl(view.url);
  const waited = sent ? Math.round(response.time - sent.time) : Infinity;
  const milliseconds = waited < maxPageMilliseconds ? waited : undefined;
  const { server, request } = requestOfPage(view, response.method);
  if (site) recordHealth(scope, site, site, { server, request, tried: view.tried, url: view.url, milliseconds });
}

/** Calls `report`, a moment later, if this is the cancellation of a call that its page gave up waiting for. */
export function whenHung(details: RequestDetails, report: () => void): void {
  const target = splitRequestUrl(details.url);
  const call = target && droppedCall(details, target.path);
  if (!call) return;
  setTimeout(() => {
    const owner = ownerOf(details);
    const scope = owner && scopeOf(owner.tabId);
    if (!scope) return;
    const history = historyOf(owner.tabId);
    if (shownAt(history)?.documentId !== owner.documentId || wasLeaving(history, details.timeStamp)) return;
    const answers = healthFor(scope, target.site.host)[0]?.timings ?? [];
    if (hadHung({ ...call, nextUrl: waitingCalls.nextUrl(details) }, answers)) report();
  }, explanationMilliseconds);
}

let ticks = 0;

function showWaiting(waiting: RequestDetails[]): void {
  const byTab = new Map<number, WaitingCall[]>();
  let mayHang = false;
  for (const details of waiting.slice(-maxListedCalls)) {
    const [owner, target] = [ownerOf(details), splitRequestUrl(details.url)];
    if (!owner?.page || target?.site.domain !== owner.page.domain) continue;
    if (settingsOf(target.site.url).ignored || settingsOf(owner.page.url).ignored) continue;
    const { tabId, documentId } = owner;
    const { method, timeStamp: since } = details;
    const call = { documentId, host: target.site.host, method, path: keptPath(target.path), since };
    byTab.set(tabId, [...(byTab.get(tabId) ?? []), call]);
    mayHang ||= !isHeldOpen(details.url);
  }
  // A write now and then keeps the background from being stopped before a page's time limit runs out.
  recordWaiting(byTab, mayHang && ++ticks % 10 === 0);
}
