import browser from 'webextension-polyfill';
import { forgetOld, shownAt } from '../../../src/page/history/history.js';
import { type RecordKey, recordKeys, RecordStore } from '../../../src/page/recorder/store.js';
import { messageOf } from '../../../src/text/input-error.js';
import { parseRecord, recordText } from '../../storage/stored-records.js';

/** A page's burst of requests is stored once it has paused for this long. */
const pauseMilliseconds = 200;
/** One that never pauses is stored this often, which is far sooner than the background is stopped when idle. */
const maxLazyMilliseconds = 1600;

/** The background's state: in memory while it runs, and in `storage.session` for the popup and the next wake. */
class BackgroundStore extends RecordStore {
  /** Why a write last failed. */
  problem: string | undefined;
  /** What `storage.session` held at the wake, as text until something asks for it. */
  readonly #unparsed = new Map<string, unknown>();
  readonly #changed = new Set<string>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isStillChanging = false;
  #isFlushing = false;
  #isWanted = false;

  async load(): Promise<void> {
    const stored = await browser.storage.session.get(null).catch(() => ({}));
    for (const [key, text] of Object.entries(stored)) this.#unparsed.set(key, text);
  }

  override read<Value>(key: RecordKey<Value>): Value | undefined {
    if (this.#unparsed.size > 0 && this.#unparsed.has(key)) {
      this.records.set(key, parseRecord(this.#unparsed.get(key)));
      this.#unparsed.delete(key);
    }
    return super.read(key);
  }

  override keys(prefix: string): string[] {
    return [...[...this.#unparsed.keys()].filter((key) => key.startsWith(prefix)), ...super.keys(prefix)];
  }

  protected override onChange(key: string, canWait: boolean): void {
    this.#unparsed.delete(key);
    this.#changed.add(key);
    if (!canWait) this.#flushNow();
    else if (this.#timer === undefined) this.#flushAtPause(0);
    else this.#isStillChanging = true;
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
      const history = this.read(recordKeys.history(tabId)) ?? [];
      const current = recordKeys.requests(tabId, shownAt(history)?.documentId ?? '');
      this.write(recordKeys.history(tabId), forgetOld(history, 1));
      this.remove(this.keys(recordKeys.requests(tabId, '')).filter((key) => key !== current));
    }
  }
}

export const store = new BackgroundStore();
