import fc from 'fast-check';
import { expect, test } from 'vitest';
import { markChange } from '../../../src/survey/compare/texts/words.js';

test.each([
  [
    ['src="app.0be3d512.js"', 'src="app.0f2a91c2.js"'],
    ['0be3d512', '0f2a91c2'],
  ],
  [
    ['<p>Sale</p>', '<p>Big Sale</p>', '<p>No Sale</p>'],
    ['', 'Big ', 'No '],
  ],
  [
    ['a a a', 'a a'],
    [' a', ''],
  ],
  [
    ['Grüße 😀', 'Grüße 😁'],
    ['😀', '😁'],
  ],
  [
    ['only here', ''],
    ['only here', ''],
  ],
])('%j differ in %j', (texts, changed) => {
  expect(markChange(texts).map((marked) => marked.changed)).toEqual(changed);
});

test('the parts make up the text, and only the marked one differs', () => {
  const texts = fc.array(fc.string({ unit: fc.constantFrom(...'ab .\n😀') }), { minLength: 2, maxLength: 4 });
  fc.assert(
    fc.property(texts, (texts) => {
      const marked = markChange(texts);
      expect(marked.map(({ before, changed, after }) => before + changed + after)).toEqual(texts);
      expect(new Set(marked.map(({ before, after }) => JSON.stringify([before, after]))).size).toBe(1);
    }),
  );
});
