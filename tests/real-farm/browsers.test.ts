import { execFile } from 'node:child_process';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startBrowserFarm } from '../support/real-farm/browser-farm.js';

let farm;
beforeAll(async () => void (farm = await startBrowserFarm()));
afterAll(() => farm.stop());

function survey(path: string, ...flags: string[]) {
  const args = ['dist/cli/main.js', 'survey', farm.url(path), '--browsers', ...flags];
  return new Promise((resolve) => execFile('node', args, (error, text) => resolve({ status: error?.code ?? 0, text })));
}

test.concurrent.each([
  ['/silent', 1, /^Phones get another page\. A shared cache may [^]*Phones: .*small/],
  ['/declared', 0, /^Phones get another page\.\n/],
  ['/plain', 0, /^Every browser gets the same page\./],
  ['/modern', 1, /^Firefox is turned away with 406\./],
  ['/bare', 0, /^The browsers were not compared\. A cache answered/],
])('behind Varnish, --browsers on %s exits with %i', async (path, status, text) => {
  expect(await survey(path)).toEqual({ status, text: expect.stringMatching(text) });
});

test('the JSON has each browser’s variant, and a desktop still gets its own page from the cache', async () => {
  const { browsers, undeclared } = JSON.parse((await survey('/silent', '--json')).text);
  expect([browsers.map(({ variant }) => variant), undeclared]).toEqual([[1, 1, 1, 2, 2, 1], true]);
  expect(browsers[3]).toMatchObject({ name: 'iPhone', status: 200, userAgent: expect.stringContaining('iPhone') });
  for (const path of ['/silent', '/bare']) expect(await (await fetch(farm.url(path))).text()).toContain('wide');
});
