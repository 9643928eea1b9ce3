import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const sources = ['src', 'extension', 'playwright-fixture'].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.tsx?$/.test(name))
    .map((name) => `${folder}/${name}`),
);

test("each test that a comment names for a browser's quirk exists", () => {
  const references = sources.flatMap((file) =>
    [...readFileSync(file, 'utf8').matchAll(/Shown by (\S+\.test\.ts): "(.+)"/g)].map(([, suite, title]) => ({
      file,
      suite,
      title,
    })),
  );
  const startsATitle = ({ suite, title }) =>
    readFileSync(`tests/e2e/${suite}`, 'utf8')
      .split(/\btest\(\s*['"`]/)
      .slice(1)
      .some((rest) => rest.startsWith(title));
  expect(references.length).toBeGreaterThan(0);
  expect(references.filter((reference) => !startsATitle(reference))).toEqual([]);
});
