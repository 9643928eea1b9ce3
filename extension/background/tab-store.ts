import browser from 'webextension-polyfill';
import { forgetOld } from '../../src/tabs/add-fact.js';
import type { TabHistory } from '../../src/tabs/facts.js';
import { shownAt } from '../../src/tabs/shown-at.js';
import { sessionKeys, tabOfKey, tabPrefix, type Scope } from '../storage/session-keys.js';
import { session } from './session.js';
import { forgetSites } from './site-store.js';

const rememberedClosings = 1000;
/** A tab's last events can come after the news that it closed. */
const closed = new Set<number>();

export function historyOf(tabId: number): TabHistory {
  return session.read(sessionKeys.history(tabId)) ?? [];
}

export function isOpen(tabId: number): boolean {
  return !closed.has(tabId);
}

export function knownTabs(): number[] {
  return [...new Set(session.keys('tab:').flatMap((key) => tabOfKey(key) ?? []))];
}

/** Undefined once the tab has closed. */
export async function scopeOf(tabId: number): Promise<Scope | undefined> {
  const known = session.read(sessionKeys.scope(tabId));
  if (known) return known;
  const tab = await browser.tabs.get(tabId).catch(() => undefined);
  if (!tab || !isOpen(tabId)) return undefined;
  const scope = tab.incognito ? 'private' : 'ordinary';
  session.write(sessionKeys.scope(tabId), scope);
  return scope;
}

export function forgetTab(tabId: number): void {
  closed.add(tabId);
  if (closed.size > rememberedClosings) closed.delete(closed.values().next().value as number);
  session.remove(session.keys(tabPrefix(tabId)));
  const isPrivateOpen = knownTabs().some((other) => session.read(sessionKeys.scope(other)) === 'private');
  if (!isPrivateOpen) forgetSites((scope) => scope === 'private');
}

/** Keeps the request logs of the documents that `history` still has. */
export function dropStrayLogs(tabId: number, history: TabHistory): void {
  const kept = history.flatMap((fact) =>
    fact.kind === 'committed' ? sessionKeys.requests(tabId, fact.documentId) : [],
  );
  const logs = session.keys(sessionKeys.requests(tabId, ''));
  // The newest may belong to a document whose commit is yet to be reported.
  session.remove(logs.filter((key) => !kept.includes(key)).slice(0, -2));
}

/** For when the storage is full: every tab keeps the page on screen, and forgets those before it. */
export function forgetEarlierPages(): void {
  for (const tabId of knownTabs()) {
    const history = historyOf(tabId);
    const current = sessionKeys.requests(tabId, shownAt(history)?.documentId ?? '');
    session.write(sessionKeys.history(tabId), forgetOld(history, 1));
    session.remove(session.keys(sessionKeys.requests(tabId, '')).filter((key) => key !== current));
  }
}
