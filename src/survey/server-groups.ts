import { groupBy } from './sample.js';
import type { Difference } from './types.js';

/** What one server has in some field. */
export interface Stance {
  name: string;
  /** Equal for servers that agree. */
  key: unknown;
  value: string | null;
}

/** A difference, if the servers do not all agree. `quotes` has, for each place, each server's text in the same order. */
export function toDifference(
  field: string,
  stances: readonly Stance[],
  quotes: readonly string[][] = [],
): Difference[] {
  const groups = [...groupBy(stances, ({ key }) => key).values()];
  const [largest, ...rest] = groups.toSorted((a, b) => b.length - a.length);
  if (!largest || !rest[0]) return [];
  const excerpts = stances.map(({ name }, index) => [name, quotes.map((quote) => quote[index] ?? '')] as const);
  return [
    {
      field,
      values: Object.fromEntries(groups.flat().map(({ name, value }) => [name, value])),
      odd: largest.length > rest[0].length ? rest.flat().map(({ name }) => name) : [],
      ...(quotes.length > 0 && { excerpts: Object.fromEntries(excerpts) }),
    },
  ];
}
