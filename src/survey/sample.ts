import type { SetCookie } from '../origin/cookies/parse-cookies.js';
import type { AffinityCookie } from '../origin/types.js';
import { maxHeldBytes, tickMs } from './bounds.js';

export interface Body {
  hash: string;
  bytes: number;
  capped: boolean;
  /** Dropped from most samples, to bound memory. */
  text?: string;
}

/** One request's outcome. It holds cookie values, so it never leaves the survey. */
export interface Sample {
  startedAt: number;
  endedAt: number;
  server?: string;
  status?: number;
  error?: string;
  replayed: boolean;
  /** Masked, by lower-case name. */
  headers: ReadonlyMap<string, string>;
  body?: Body;
  affinityCookies: readonly AffinityCookie[];
  otherCookies: readonly SetCookie[];
}

export function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key | undefined): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key === undefined) continue;
    const group = groups.get(key) ?? [];
    group.push(item);
    groups.set(key, group);
  }
  return groups;
}

export function isSteady<Item>(items: readonly Item[], valueOf: (item: Item) => unknown): boolean {
  return new Set(items.map(valueOf)).size <= 1;
}

/** Whether a value that is steady over these samples has shown that it is no clock. */
export function spansTick(samples: readonly Sample[]): boolean {
  const lastStart = Math.max(...samples.map(({ startedAt }) => startedAt));
  return samples.some(({ endedAt }) => lastStart - endedAt >= tickMs);
}

/** A survey's samples. It holds a body's text only once a server has repeated it, since no other is compared. */
export class SampleLog {
  readonly samples: Sample[] = [];
  readonly texts = new Map<string, string>();
  #heldBytes = 0;

  add({ body, ...sample }: Sample): void {
    if (!body) {
      this.samples.push(sample);
      return;
    }
    const { text, ...summary } = body;
    const isRepeat = this.samples.some((other) => other.server === sample.server && other.body?.hash === body.hash);
    if (isRepeat && text !== undefined && !this.texts.has(body.hash) && this.#heldBytes + body.bytes <= maxHeldBytes) {
      this.texts.set(body.hash, text);
      this.#heldBytes += body.bytes;
    }
    this.samples.push({ ...sample, body: summary });
  }
}
