import { messageOf } from '../../../src/input-error.js';
import { forgetOld, shownAt } from '../../../src/tabs/history.js';
import { browser } from '../../browser-api.js';
import { parseRecord, recordText, sessionKeys, tabOfKey, type SessionKey } from '../../storage/session-keys.js';

/** A page's burst of requests is stored once it has paused for this long. */
const pauseMilliseconds = 200;
/** One that never pauses is stored this often, which is far sooner than the background is stopped when idle. */
const maxLazyMilliseconds = 1600;

/** What `storage.session` held at the wake, as text until something asks for it. */
const unparsed = new Map<string, unknown>();
const records = new Map<string, unknown>();
const changed = new Set<string>();
let timer: ReturnType<typeof setTimeout> | undefined;
let isStillChanging = false;
let flushing: Promise<void> | undefined;
let isWanted = false;
let problem: string | undefined;

/** The background's state: in memory while it runs, and in `storage.session` for the popup and the next wake. */
export const session = {
  async load(): Promise<void> {
    const stored = await browser.storage.session.get(null).catch(() => ({}));
    for (const [key, text] of Object.entries(stored)) unparsed.set(key, text);
  },

  read<Value>(key: SessionKey<Value>): Value | undefined {
    if (unparsed.has(key)) {
      records.set(key, parseRecord(unparsed.get(key)));
      unparsed.delete(key);
    }
    return records.get(key) as Value | undefined;
  },

  write<Value>(key: SessionKey<Value>, value: Value): void {
    remember(key, value);
    flushNow();
  },

  /** For what changes with every request. */
  writeLazily<Value>(key: SessionKey<Value>, value: Value): void {
    remember(key, value);
    if (timer === undefined) flushAtPause(0);
    else isStillChanging = true;
  },

  remove(keys: readonly string[]): void {
    for (const key of keys) {
      unparsed.delete(key);
      records.delete(key);
      changed.add(key);
    }
    if (keys.length > 0) flushNow();
  },

  /** Why a write last failed. */
  problem(): string | undefined {
    return problem;
  },

  /** The tabs that have any record. */
  tabIds(): number[] {
    return [...new Set(session.keys('tab:').flatMap((key) => tabOfKey(key) ?? []))];
  },

  keys(prefix: string): string[] {
    return [...records.keys(), ...unparsed.keys()].filter((key) => key.startsWith(prefix));
  },
};

function remember(key: string, value: unknown): void {
  unparsed.delete(key);
  records.set(key, value);
  changed.add(key);
}

function flushAtPause(waited: number): void {
  isStillChanging = false;
  timer = setTimeout(() => {
    if (isStillChanging && waited + pauseMilliseconds < maxLazyMilliseconds) flushAtPause(waited + pauseMilliseconds);
    else flushNow();
  }, pauseMilliseconds);
}

function flushNow(): void {
  isWanted = true;
  flushing ??= flush();
}

async function flush(): Promise<void> {
  // Whatever else the current event changes goes in the same write.
  await Promise.resolve();
  while (isWanted) {
    const keys = takeChanged();
    if (await save(keys)) continue;
    forgetEarlierPages();
    const all = [...keys, ...takeChanged()];
    // An outdated record could put an old name on a new page after the next wake. A missing one cannot.
    if (!(await save(all))) await browser.storage.session.remove(all).catch(console.error);
  }
  flushing = undefined;
}

function takeChanged(): string[] {
  const keys = [...changed];
  changed.clear();
  clearTimeout(timer);
  timer = undefined;
  isWanted = false;
  return keys;
}

async function save(keys: readonly string[]): Promise<boolean> {
  const gone = keys.filter((key) => records.get(key) === undefined);
  const kept = keys
    .filter((key) => records.get(key) !== undefined)
    .map((key) => [key, recordText(records.get(key))] as const);
  try {
    if (gone.length > 0) await browser.storage.session.remove(gone);
    if (kept.length > 0) await browser.storage.session.set(Object.fromEntries(kept));
    return true;
  } catch (error) {
    problem = messageOf(error);
    return false;
  }
}

/** For when the storage is full: every tab keeps the page on screen, and forgets those before it. */
function forgetEarlierPages(): void {
  for (const tabId of session.tabIds()) {
    const history = session.read(sessionKeys.history(tabId)) ?? [];
    const current = sessionKeys.requests(tabId, shownAt(history)?.documentId ?? '');
    session.write(sessionKeys.history(tabId), forgetOld(history, 1));
    session.remove(session.keys(sessionKeys.requests(tabId, '')).filter((key) => key !== current));
  }
}
