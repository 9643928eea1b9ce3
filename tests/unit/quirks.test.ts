import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import manifest from '../../manifest.json';

const sources = ['src', 'extension', 'playwright-fixture'].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.(?:tsx?|css)$/.test(name))
    .map((name) => `${folder}/${name}`),
);

/** Whether the line is `Shown by FILE: "TITLE"`, with the start of the title of a test, or of a step, in that file. */
function namesATest(line: string) {
  const [, suite, title] = /Shown by (\S+\.test\.ts): "(.+)"/.exec(line) ?? [];
  const file = suite?.startsWith('unit/') ? `tests/${suite}` : `tests/e2e/${suite}`;
  if (!existsSync(file)) return false;
  const [, ...titles] = readFileSync(file, 'utf8').split(/\b(?:test|test\.step|it)\(\s*['"`]/);
  return titles.some((rest) => rest.startsWith(title));
}

test("each test that a comment names for a browser's quirk exists", () => {
  const references = sources.flatMap((file) =>
    readFileSync(file, 'utf8')
      .split('\n')
      .flatMap((line) => (/Shown by|\.test\.ts/.test(line) ? `${file}: ${line.trim()}` : [])),
  );
  expect(references.length).toBeGreaterThan(0);
  expect(references.filter((reference) => !namesATest(reference))).toEqual([]);
});

test.each([
  'Shown by page-loads.test.ts: "a test that was renamed".',
  'Shown by gone.test.ts: "hammering reload".',
  'See "hammering reload" in page-loads.test.ts.',
])('%s names no test', (line) => expect(namesATest(line)).toBe(false));

test('the oldest Chrome that is supported cannot iterate over a stream', () => {
  const { api } = createRequire(import.meta.url)('@mdn/browser-compat-data');
  const since = api.ReadableStream['@@asyncIterator'].__compat.support.chrome.version_added;
  expect(Number(since)).toBeGreaterThan(Number(manifest.minimum_chrome_version));
});
