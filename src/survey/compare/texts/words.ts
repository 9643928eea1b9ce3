/** A file's name, a version, a time of day and a UUID are one word each. */
const letter = '[\\w.+%\\u00c0-\\u1fff-]';
const insideWord = new RegExp(`(?<=${letter})(?=${letter})|(?<=\\d:)(?=\\d)|(?<=\\d)(?=:\\d)`, 'y');
/** Scripts without spaces give a word for each run. */
export const anyWord = new RegExp(`${letter}+(?:(?<=\\d):\\d${letter}*){0,3}|[\\u3040-\\uffff]+`, 'g');
/** A longer run of letters, such as embedded data, may be cut anywhere. */
const maxWordLength = 200;

export function wordsOf(text: string): string[] {
  return text.match(anyWord) ?? [];
}

export function isOneWord(text: string): boolean {
  return text.length <= maxWordLength && wordsOf(text)[0] === text;
}

export function isInsideWord(text: string, at: number): boolean {
  insideWord.lastIndex = at;
  return insideWord.test(text);
}

/** Moves `at` by `step` for as long as it is inside a word. */
export function leaveWord(at: number, step: number, isInside: (at: number) => boolean): number {
  let edge = at;
  while (Math.abs(edge - at) < maxWordLength && isInside(edge)) edge += step;
  return edge;
}

/** How many characters all the texts have in common at their start, or at their end. */
export function commonLength(texts: readonly string[], side: 'start' | 'end'): number {
  const [first = ''] = texts;
  const shortest = Math.min(...texts.map(({ length }) => length));
  const piece = (text: string, from: number, size: number): string =>
    side === 'start' ? text.slice(from, from + size) : text.slice(text.length - from - size, text.length - from);
  let length = 0;
  // Comparing slices is many times faster than comparing characters.
  for (const size of [4096, 256, 16, 1]) {
    for (; length + size <= shortest; length += size) {
      const wanted = piece(first, length, size);
      if (texts.some((text) => piece(text, length, size) !== wanted)) break;
    }
  }
  return length;
}

export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

export interface MarkedText {
  before: string;
  changed: string;
  after: string;
}

/** Splits each text into the whole words that it shares with all the others at either end, and the rest. */
export function markChange(texts: readonly string[]): MarkedText[] {
  const words = texts.map((text) => text.match(/[\p{L}\p{N}]+|./gsu) ?? []);
  const shortest = Math.min(...words.map(({ length }) => length));
  const agreeAt = (index: number): boolean => new Set(words.map((own) => own.at(index))).size === 1;

  let start = 0;
  while (start < shortest && agreeAt(start)) start++;
  let end = 0;
  while (start + end < shortest && agreeAt(-1 - end)) end++;

  return words.map((own) => ({
    before: own.slice(0, start).join(''),
    changed: own.slice(start, own.length - end).join(''),
    after: own.slice(own.length - end).join(''),
  }));
}
