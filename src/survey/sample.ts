import type { SetCookie } from '../origin/cookies/parse-cookies.js';
import type { AffinityCookie, Header, Server } from '../origin/types.js';
import { tickMs } from './bounds.js';
import type { Certificate } from './types.js';

export interface Body {
  hash: string;
  bytes: number;
  capped: boolean;
  /** Dropped from some samples of a large page, to bound memory. */
  text?: string;
  /** The encoding that kept it from being read. */
  undecoded?: string;
}

/** One request's outcome. It holds cookie values, so it never leaves the survey. */
export interface Sample {
  startedAt: number;
  endedAt: number;
  /** 1 before the survey's pause, and 2 after it. */
  round?: number;
  /** Its name, or in a farm without names whatever tells it from the others. */
  server?: string;
  /** Where the name came from. */
  naming?: Server;
  /** The one that the request was sent to, or else the one that it reached. */
  address?: string;
  certificate?: Certificate;
  status?: number;
  error?: string;
  replayed: boolean;
  /** Masked, by lower-case name. */
  headers: ReadonlyMap<string, string>;
  /** The same as they were sent, for naming the server again once more is known. */
  headerList: readonly Header[];
  /** The least and the most by which the `Date` header's clock can be ahead of this machine's. */
  clockMs?: [least: number, most: number];
  body?: Body;
  /** Whose bot challenge it is, or `''` if that is unknown. */
  challenge?: string;
  /** What the page shows of a session: a form with a password, a way to sign in, or a way to sign out. */
  session?: 'form' | 'out' | 'in';
  affinityCookies: readonly AffinityCookie[];
  otherCookies: readonly SetCookie[];
  /** Sessions' cookies with a server's name in them. Only the affinity test uses these. */
  routedSessions: readonly SetCookie[];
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

const collator = new Intl.Collator('en', { numeric: true });

/** In order of name. */
export function groupByServer(samples: readonly Sample[]): Map<string, Sample[]> {
  return new Map([...groupBy(samples, ({ server }) => server)].sort(([a], [b]) => collator.compare(a, b)));
}

/** The most items that share a key. */
export function largestGroup<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[] {
  return [...groupBy(items, keyOf).values()].reduce((a, b) => (b.length > a.length ? b : a), []);
}

/** The value that a given share of the numbers lie below. */
export function quantile(numbers: readonly number[], share: number): number {
  const sorted = numbers.toSorted((a, b) => a - b);
  const at = (sorted.length - 1) * share;
  return ((sorted[Math.floor(at)] ?? 0) + (sorted[Math.ceil(at)] ?? 0)) / 2;
}

/** Whether a server of the farm answered this very request, as against a cache, a rate limit or a bot filter. */
export function isDirect({ status, replayed, challenge }: Sample): boolean {
  return status !== undefined && status !== 429 && !replayed && challenge === undefined;
}

export function isSuccess(status: number | undefined = 0): boolean {
  return status >= 200 && status < 300;
}

export function isSteady<Item>(items: readonly Item[], valueOf: (item: Item) => unknown): boolean {
  return new Set(items.map(valueOf)).size <= 1;
}

/** Whether a value that is steady over these samples has shown that it is no clock. */
export function spansTick(samples: readonly Sample[]): boolean {
  const lastStart = Math.max(...samples.map(({ startedAt }) => startedAt));
  return samples.some(({ endedAt }) => lastStart - endedAt >= tickMs);
}
