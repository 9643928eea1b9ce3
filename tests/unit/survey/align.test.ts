import fc from 'fast-check';
import { expect, it } from 'vitest';
import { sortJsonKeys } from '../../../src/survey/compare/compare-bodies.js';
import { align } from '../../../src/survey/compare/texts/align.js';
import { compareTexts } from '../../../src/survey/compare/texts/compare-texts.js';

const settings = { seed: 11, numRuns: 300 };
const piece = fc.constantFrom(
  '<p>',
  '</p>',
  'one',
  'two',
  ' ',
  ' ',
  ',',
  '12:30',
  ':',
  '\n',
  'é',
  '店',
  '😀',
  '1700000000',
);
const text = fc.array(piece, { maxLength: 40 }).map((pieces) => pieces.join(''));

it('loses nothing of any text', () => {
  const check = (texts, areCut) => {
    const stretches = align(texts, areCut);
    const rebuilt = texts.map((_, index) =>
      stretches.map((part) => (typeof part === 'string' ? part : part[index])).join(''),
    );
    expect(rebuilt).toEqual(texts);
  };
  fc.assert(fc.property(fc.array(text, { minLength: 1, maxLength: 5 }), fc.boolean(), check), settings);
});

it('keeps tokens whole that share characters by chance', () => {
  expect(align(['<a n="ab12cd">x', '<a n="ab99cd">x'], false)).toEqual(['<a n="', ['ab12cd', 'ab99cd'], '">x']);
});

it('keeps the meaning of JSON whose keys it sorts, and leaves other text alone', () => {
  const check = (json) => {
    expect(JSON.parse(sortJsonKeys(json))).toEqual(JSON.parse(json));
  };
  fc.assert(fc.property(fc.json(), check), settings);
  expect(sortJsonKeys('{"b": [2,1], "a": 12345678901234567891}')).toBe('{"a": 12345678901234567891,"b": [2,1]}');
  for (const other of ['{"b":1,"a":"cut', '{"b":1,"a":2', '[b], a', '<p>{b,a}</p>'])
    expect(sortJsonKeys(other)).toBe(other);
});

const serverOf = (texts, number) => ({
  aliases: [`web-${number}`],
  samples: texts.map((text, index) => ({ text, startedAt: index * 200, endedAt: index * 200 + 10 })),
});

it('finds no difference between servers that gave the same texts in any order', () => {
  const check = (texts) => {
    const servers = [texts, texts.toReversed(), texts.toSorted()].map(serverOf);
    expect(new Set(compareTexts(servers, {}).keys).size).toBe(1);
  };
  fc.assert(fc.property(fc.array(text, { minLength: 2, maxLength: 6 }), check), settings);
});

it('finds and quotes a word that one server always has, whatever varies around it', () => {
  const check = (surroundings) => {
    const servers = ['usual', 'stale', 'usual'].map((word, number) =>
      serverOf(
        surroundings.map(([before, after]) => `${before} ${word} ${after}`),
        number,
      ),
    );
    const { keys, quotes } = compareTexts(servers, {});
    expect(keys.map((key) => key === keys[0])).toEqual([true, false, true]);
    expect(quotes.map((texts) => texts[1]).join()).toContain('stale');
  };
  fc.assert(fc.property(fc.array(fc.tuple(text, text), { minLength: 8, maxLength: 10 }), check), settings);
});
