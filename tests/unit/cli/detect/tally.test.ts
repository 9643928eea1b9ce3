import { expect, test } from 'vitest';
import { BoundedCounter } from '../../../../src/cli/detect/summary.js';

test('a tally stays small, and still finds a common text that comes late among many rare ones', () => {
  const tally = new BoundedCounter(100);
  for (let index = 0; index < 300; index++) tally.add(`early ${index % 100}`);
  expect(tally.isExact).toBe(true);
  for (let index = 0; index < 10_000; index++) tally.add(index % 25 === 0 ? 'late' : `rare ${index}`);
  const rows = tally.commonestFirst();
  expect([rows[0], tally.total, tally.isExact]).toEqual([['late', 400], 10_300, false]);
  expect(rows.length).toBeLessThanOrEqual(100);
});
