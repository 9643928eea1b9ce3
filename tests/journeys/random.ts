import { createHash } from 'node:crypto';

/** A whole number below `count` that depends only on the seeds. */
export function draw(count: number, ...seeds: (string | number)[]): number {
  return createHash('md5').update(seeds.join(' ')).digest().readUInt32BE() % count;
}

export function shuffled<Item>(items: Item[], ...seeds: (string | number)[]): Item[] {
  const ranked = items.map((item, index) => ({ item, rank: draw(2 ** 32, ...seeds, index) }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
}
