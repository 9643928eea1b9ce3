import { browser } from '../../browser-api.js';
import { parseRecord, type SessionKey } from '../../storage/session-keys.js';

export type RecordSource = (keys: string[]) => Promise<Record<string, unknown>>;

/** The background's records, as far as the popup has asked for them. One record often says which others are needed. */
export class Records {
  readonly #loaded = new Map<string, unknown>();

  constructor(private readonly source: RecordSource) {}

  /** Each round trip delays the first paint, so none is made for keys that are loaded already. */
  async load(keys: string[]): Promise<void> {
    const missing = [...new Set(keys)].filter((key) => !this.#loaded.has(key));
    if (missing.length === 0) return;
    const records = await this.source(missing);
    for (const key of missing) this.#loaded.set(key, records[key] ?? undefined);
  }

  get<Value>(key: SessionKey<Value>): Value | undefined {
    return this.#loaded.get(key) as Value | undefined;
  }
}

export async function readStorage(keys: string[]): Promise<Record<string, unknown>> {
  const stored = await browser.storage.session.get(keys).catch(() => ({}));
  return Object.fromEntries(Object.entries(stored).map(([key, text]) => [key, parseRecord(text)]));
}
