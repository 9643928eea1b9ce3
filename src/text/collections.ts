import QuickLRU from 'quick-lru';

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

export function isSteady<Item>(items: readonly Item[], valueOf: (item: Item) => unknown): boolean {
  return new Set(items.map(valueOf)).size <= 1;
}

/** The last item with each key, in the order of `items`. */
export function lastOfEach<Item>(items: Item[], keyOf: (item: Item) => string): Item[] {
  const lasts = new Map(items.map((item) => [keyOf(item), item]));
  return items.filter((item) => lasts.get(keyOf(item)) === item);
}

/** FNV-1a, 32 bits: spreads names evenly, and is far too short to give a secret back. */
export function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash >>> 0;
}

/** Remembers a function's latest answers, for what is asked of every response. */
export function memoise<Value>(compute: (key: string) => Value, maxSize = 500): (key: string) => Value {
  const answers = new QuickLRU<string, Value>({ maxSize });
  return (key) => {
    const known = answers.get(key);
    if (known !== undefined || answers.has(key)) return known as Value;
    const answer = compute(key);
    answers.set(key, answer);
    return answer;
  };
}

/** Makes a function that runs steps one after another, for those that read, wait and then write. */
export function createQueue(): (step: () => Promise<void>) => Promise<void> {
  let last: Promise<unknown> = Promise.resolve();
  return (step) => {
    const done = last.then(step);
    last = done.catch(() => undefined);
    return done;
  };
}

export function sumOf<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + valueOf(item), 0);
}

/** Adds an item in place, and drops the oldest once there are more than `limit`. */
export function pushBounded<Item>(list: Item[], item: Item, limit: number): void {
  if (list.push(item) > limit) list.shift();
}
