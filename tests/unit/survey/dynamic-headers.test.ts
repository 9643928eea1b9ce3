import { expect, it } from 'vitest';
import { excerptsOf, survey } from './dynamic-farm.js';
import { md5 } from './dynamic-pages.js';
import { useFakeClock } from './fake-farm.js';

useFakeClock();

const hosts = Array.from({ length: 150 }, (_, index) => `https://cdn${index}.example.com`).join(' ');
const policy = (dice, last) => ({
  headers: { 'Content-Security-Policy': `script-src 'nonce-${dice.base64(16)}' ${hosts} ${last}` },
});

it('leaves out a nonce, and quotes a change at the end of a long policy', async () => {
  expect((await survey(({ dice }) => policy(dice, 'data:'))).differences).toEqual([]);
  const report = await survey(({ dice, old }) => policy(dice, old ? "'unsafe-eval'" : 'data:'));
  expect(report.differences).toMatchObject([{ field: 'content-security-policy', odd: ['web-2'] }]);
  expect(excerptsOf(report, 'web-2')).toContain("'unsafe-eval'");
  const { values } = report.differences[0];
  expect(values['web-1']).toBe(values['web-3']);
});

const file = (ms) => ({
  headers: { 'Last-Modified': new Date(ms).toUTCString(), ETag: `"${(ms / 1000).toString(16)}-4"` },
});
it.each([
  ['methods in another order', ({ old }) => ({ headers: { Allow: old ? 'HEAD, GET' : 'GET, HEAD' } })],
  ['a file copied a second later', ({ old }) => file(1.69e12 + old * 1000)],
  ['a file copied on other days', ({ number }) => file(1.69e12 + number * 1e8)],
  ['an ETag from the inode', ({ number }) => ({ headers: { ETag: `"${number * 4099}-4-5f"` } })],
  ['a countdown', ({ index }) => ({ headers: { 'Cache-Control': `public, max-age=${600 - index}` } })],
  [
    'an id that starts with the server’s',
    ({ number, dice }) => ({ headers: { 'X-Ref': `${md5(number)}/${dice.hex(8)}` } }),
  ],
])('raises nothing for %s', async (_title, answer) => expect((await survey(answer)).differences).toEqual([]));

it('lists a file that is much older on one server as minor, since its content is the same', async () => {
  const { differences, minor } = await survey(({ old }) => file(1.69e12 - old * 1e9));
  expect([differences, minor.map(({ field }) => field)]).toEqual([[], ['etag', 'last-modified']]);
});
