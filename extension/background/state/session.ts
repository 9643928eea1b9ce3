import browser from 'webextension-polyfill';
import { forgetOld, shownAt } from '../../../src/page/history/history.js';
import { messageOf } from '../../../src/text/input-error.js';
import { parseRecord, recordText, type SessionKey, sessionKeys, tabOfKey } from '../../storage/session-keys.js';

/** A page's burst of requests is stored once it has paused for this long. */
const pauseMilliseconds = 200;
/** One that never pauses is stored this often, which is far sooner than the background is stopped when idle. */
const maxLazyMilliseconds = 1600;

/** The background's state: in memory while it runs, and in `storage.session` for the popup and the next wake. */
class SessionStore {
  /** Why a write last failed. */
  problem: string | undefined;
  /** What `storage.session` held at the wake, as text until something asks for it. */
  readonly #unparsed = new Map<string, unknown>();
  readonly #records = new Map<string, unknown>();
  readonly #changed = new Set<string>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isStillChanging = false;
  #isFlushing = false;
  #isWanted = false;

  async load(): Promise<void> {
    const stored = await browser.storage.session.get(null).catch(() => ({}));
    for (const [key, text] of Object.entries(stored)) this.#unparsed.set(key, text);
  }

  read<Value>(key: SessionKey<Value>): Value | undefined {
    if (this.#unparsed.has(key)) {
      this.#records.set(key, parseRecord(this.#unparsed.get(key)));
      this.#unparsed.delete(key);
    }
    return this.#records.get(key) as Value | undefined;
  }

  /** What changes with every request `canWait` for the end of its burst. */
  write<Value>(key: SessionKey<Value>, value: Value, canWait = false): void {
    this.#remember(key, value);
    if (!canWait) this.#flushNow();
    else if (this.#timer === undefined) this.#flushAtPause(0);
    else this.#isStillChanging = true;
  }

  /** Writes a record only if that changes it, and says whether it did. `undefined` removes it. */
  update<Value>(key: SessionKey<Value>, value: Value | undefined): boolean {
    if (JSON.stringify(value) === JSON.stringify(this.read(key))) return false;
    if (value === undefined) this.remove([key]);
    else this.write(key, value);
    return true;
  }

  /** Every record whose key starts like this. */
  entries<Value>(prefix: SessionKey<Value>): [key: SessionKey<Value>, value: Value][] {
    return this.keys(prefix).flatMap((key) => {
      const value = this.read<Value>(key);
      return value === undefined ? [] : [[key, value] satisfies [string, Value]];
    });
  }

  remove(keys: readonly string[]): void {
    for (const key of keys) {
      this.#remember(key, undefined);
      this.#records.delete(key);
    }
    if (keys.length > 0) this.#flushNow();
  }

  /** The tabs that have any record. */
  tabIds(): number[] {
    return [...new Set(this.keys('tab:').flatMap((key) => tabOfKey(key) ?? []))];
  }

  keys(prefix: string): string[] {
    return [...this.#unparsed.keys(), ...this.#records.keys()].filter((key) => key.startsWith(prefix));
  }

  #remember(key: string, value: unknown): void {
    this.#unparsed.delete(key);
    this.#records.set(key, value);
    this.#changed.add(key);
  }

  #flushAtPause(waited: number): void {
    this.#isStillChanging = false;
    this.#timer = setTimeout(() => {
      const total = waited + pauseMilliseconds;
      if (this.#isStillChanging && total < maxLazyMilliseconds) this.#flushAtPause(total);
      else this.#flushNow();
    }, pauseMilliseconds);
  }

  #flushNow(): void {
    this.#isWanted = true;
    if (!this.#isFlushing) void this.#flush();
  }

  async #flush(): Promise<void> {
    this.#isFlushing = true;
    // Whatever else the current event changes goes in the same write.
    await Promise.resolve();
    while (this.#isWanted) {
      const keys = this.#takeChanged();
      if (await this.#save(keys)) continue;
      this.#forgetEarlierPages();
      const all = [...keys, ...this.#takeChanged()];
      // An outdated record could put an old name on a new page after the next wake. A missing one cannot.
      if (!(await this.#save(all))) await browser.storage.session.remove(all).catch(console.error);
    }
    this.#isFlushing = false;
  }

  #takeChanged(): string[] {
    const keys = [...this.#changed];
    this.#changed.clear();
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#isWanted = false;
    return keys;
  }

  async #save(keys: readonly string[]): Promise<boolean> {
    const gone = keys.filter((key) => this.read(key) === undefined);
    const kept = keys.filter((key) => !gone.includes(key)).map((key) => [key, recordText(this.read(key))] as const);
    try {
      if (gone.length > 0) await browser.storage.session.remove(gone);
      if (kept.length > 0) await browser.storage.session.set(Object.fromEntries(kept));
      return true;
    } catch (error) {
      this.problem = messageOf(error);
      return false;
    }
  }

  /** For when the storage is full: every tab keeps the page on screen, and forgets those before it. */
  #forgetEarlierPages(): void {
    for (const tabId of this.tabIds()) {
      const history = this.read(sessionKeys.history(tabId)) ?? [];
      const current = sessionKeys.requests(tabId, shownAt(history)?.documentId ?? '');
      this.write(sessionKeys.history(tabId), forgetOld(history, 1));
      this.remove(this.keys(sessionKeys.requests(tabId, '')).filter((key) => key !== current));
    }
  }
}

export const session = new SessionStore();
