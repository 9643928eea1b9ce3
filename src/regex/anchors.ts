import { isWordPart } from './characters.js';
import type { PlaceTest } from './syntax.js';

export const atTextStart: PlaceTest = (_text, position) => position === 0;
export const atLineStart: PlaceTest = (text, position) => position === 0 || text[position - 1] === '\n';
export const atLineEnd: PlaceTest = (text, position) => position === text.length || text[position] === '\n';
export const atLastLineEnd: PlaceTest = (text, position) => position >= text.length - 1 && atLineEnd(text, position);

const atBoundary: PlaceTest = (text, position) =>
  (position > 0 && isWordPart(text.charCodeAt(position - 1))) !==
  (position < text.length && isWordPart(text.charCodeAt(position)));

/** By the letter after the backslash. `\G` is `\A`, since every search begins at the start. */
export const escapedAnchors: ReadonlyMap<string, PlaceTest> = new Map<string, PlaceTest>([
  ['A', atTextStart],
  ['G', atTextStart],
  ['Z', atLastLineEnd],
  ['z', (text, position) => position === text.length],
  ['b', atBoundary],
  ['B', (text, position) => !atBoundary(text, position)],
]);
