import { expect, test } from 'vitest';
import { stripOf } from '../../../src/page/health/strip.js';
import { inTurn, told } from '../../support/told.js';

/** Each row as its server, its counts, and a sign for each tick. */
async function rowsAfter(journey) {
  const { evidence, trouble } = await told(journey);
  const signs = { fine: '.', failed: 'x', slow: 's' };
  return stripOf(evidence, trouble.findings).map(
    ({ server, faults, slow, requests, ticks }) =>
      `${server}: ${faults} failed and ${slow} slow of ${requests} ${ticks.map(({ kind }) => signs[kind]).join('')}`,
  );
}

test('the server that a finding counts against comes first', async () => {
  expect(await rowsAfter(inTurn(9, (n) => `${n} /issues/2 ${n === 3 ? 404 : 200}`))).toEqual([
    'web-3: 3 failed and 0 slow of 3 xxx',
    'web-1: 0 failed and 0 slow of 3 ...',
    'web-2: 0 failed and 0 slow of 3 ...',
  ]);
});

test('a 404 that every server gives counts against none', async () => {
  expect(await rowsAfter(inTurn(3, (n) => `${n} /gone 404`))).toEqual(
    [1, 2, 3].map((n) => `web-${n}: 0 failed and 0 slow of 1 .`),
  );
});

test('a slow server’s error counts once, as a failure', async () => {
  const rows = await rowsAfter([inTurn(12, (n) => `${n} /a ${n === 2 ? 900 : 10}ms`), '2 /b 500 900ms']);
  expect(rows[0]).toBe('web-2: 1 failed and 4 slow of 5 ssssx');
});
