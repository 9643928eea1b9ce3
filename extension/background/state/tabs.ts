import QuickLRU from 'quick-lru';
import browser from 'webextension-polyfill';
import type { CachedDetection } from '../../../src/capabilities/sets/cached-detection.js';
import type { Fact, TabHistory } from '../../../src/page/history/facts.js';
import { addFact, shownAt } from '../../../src/page/history/history.js';
import { shownPage } from '../../../src/page/history/shown-page.js';
import { isBlanked, withoutSites } from '../../../src/page/history/without-sites.js';
import { viewFinalResponse } from '../../../src/page/view-response.js';
import type { TabSurvey } from '../../../src/survey/tab/tab-survey.js';
import { type Scope, sessionKeys, tabPrefix } from '../../storage/session-keys.js';
import { announce } from './changes.js';
import { forgetPrivateSites } from './forget.js';
import { detectionsOf, hasPrivateTab, historyOf, scopeOf, settingsIn } from './read.js';
import { followCalls, forgetCalls } from './requests.js';
import { session } from './session.js';
import { inForce, isIgnored } from './settings.js';
import { addServer, changeSite } from './sites.js';

const detectionsPerTab = 3;

/** A tab's last events can come after the event that says it closed. */
const closed = new QuickLRU<number, true>({ maxSize: 1000 });
const askedScopes = new Map<number, Promise<Scope | undefined>>();

export function isOpen(tabId: number): boolean {
  return !closed.has(tabId);
}

/** Finds out, once, whether a tab is private. Undefined if the tab has closed. Callers are answered in turn. */
function learnScope(tabId: number): Promise<Scope | undefined> {
  const known = scopeOf(tabId);
  if (known) return Promise.resolve(known);
  const asked = askedScopes.get(tabId) ?? askScope(tabId).finally(() => askedScopes.delete(tabId));
  askedScopes.set(tabId, asked);
  return asked;
}

/**
 * For what must keep the order of the browser's events: it runs at once, unless the tab's scope is yet to be learnt.
 * It does not run for a tab that has closed.
 */
export function withScope(tabId: number, use: (scope: Scope) => void): void {
  const known = scopeOf(tabId);
  if (known) use(known);
  else void learnScope(tabId).then((scope) => (scope && isOpen(tabId) ? use(scope) : undefined));
}

async function askScope(tabId: number): Promise<Scope | undefined> {
  const tab = await browser.tabs.get(tabId).catch(() => undefined);
  if (!tab || !isOpen(tabId)) return undefined;
  const scope = tab.incognito ? 'private' : 'ordinary';
  session.write(sessionKeys.scope(tabId), scope);
  return scope;
}

/** Adds a fact to a tab's history, without anything of an ignored site, and returns the new history. */
export function recordFact(tabId: number, heard: Fact): TabHistory {
  const fact = inForce().ignoredSites.length > 0 ? withoutSites(heard, isIgnored) : heard;
  if (!fact) return historyOf(tabId);
  if (isBlanked(fact)) session.remove([sessionKeys.requests(tabId, fact.documentId)]);
  const history = addFact(historyOf(tabId), fact);
  recordHistory(tabId, history);
  if (fact.kind === 'committed') dropStrayLogs(tabId, history);
  return history;
}

/** Makes sure that the site's memory has the server of the tab's page, and then announces that page. */
export async function recordShownPage(tabId: number): Promise<void> {
  const scope = await learnScope(tabId);
  if (!scope) return;
  const history = historyOf(tabId);
  const page = shownPage(history, shownAt(history)?.documentId);
  const response = viewFinalResponse(page, settingsIn(scope));
  if (response) {
    const { url, server } = response;
    const address = new URL(url);
    if (server) addServer(scope, address, address, server.name, true);
    changeSite(scope, address.host, ({ watched, followed }) => ({
      watched: watched || server?.from === 'cookie',
      // A site that shows one fetched page will show more, and only the second event has their addresses.
      followed: followed ?? (page?.since === undefined ? undefined : 'calls'),
    }));
  }
  followCalls(tabId, response?.server === undefined);
  announce({ kind: 'page', tabId });
}

/** Puts a detection first among the tab's last few. */
export function recordDetection(tabId: number, detection: CachedDetection): void {
  if (!isOpen(tabId)) return;

  session.write(sessionKeys.detections(tabId), [detection, ...detectionsOf(tabId)].slice(0, detectionsPerTab));
  announce({ kind: 'page', tabId });
}

export function forgetTab(tabId: number): void {
  closed.set(tabId, true);
  session.remove(session.keys(tabPrefix(tabId)));
  forgetCalls(tabId);
  if (!hasPrivateTab()) forgetPrivateSites();
}

/** Keeps the request logs of the documents that `history` still has. */
function dropStrayLogs(tabId: number, history: TabHistory): void {
  const kept = history.flatMap((fact) =>
    fact.kind === 'committed' ? sessionKeys.requests(tabId, fact.documentId) : [],
  );
  const logs = session.keys(sessionKeys.requests(tabId, ''));
  // The newest may belong to a document whose commit is yet to be reported.
  session.remove(logs.filter((key) => !kept.includes(key)).slice(0, -2));
}

export function recordSurvey(tabId: number, survey: TabSurvey): void {
  if (!isOfIgnoredSite(survey)) session.write(sessionKeys.survey(tabId), survey);
}

export function isOfIgnoredSite({ url, pageOrigin }: TabSurvey): boolean {
  return [url, pageOrigin].some((address) => isIgnored(new URL(address)));
}

export function recordHistory(tabId: number, history: TabHistory): void {
  session.write(sessionKeys.history(tabId), history);
}
