import {
  cached,
  type CharacterTest,
  inAnyCase,
  isDigit,
  isSpace,
  isWord,
  isWordPart,
  matching,
  not,
} from './characters.js';
import type { PatternReader } from './pattern-reader.js';
import { regexLimits } from './syntax.js';

const shorthands = new Map([
  ['d', isDigit],
  ['D', not(isDigit)],
  ['s', isSpace],
  ['S', not(isSpace)],
  ['w', isWord],
  ['W', not(isWord)],
]);
const controls = new Map(Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 }));
const generalCategory = /^(?:L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|S[mcko]?|Z[slp]?|C[cfson]?)$/;

/** After a backslash: reads `\d`, `\p{Lu}` and their kind, if that is what follows. */
export function readSetEscape(reader: PatternReader, ignoreCase: boolean): CharacterTest | undefined {
  const shorthand = shorthands.get(reader.peek());
  if (shorthand) {
    reader.next();
    return shorthand;
  }
  if (reader.skip('p')) return readCategory(reader, ignoreCase);
  if (reader.skip('P')) return not(readCategory(reader, ignoreCase));
  return undefined;
}

function readCategory(reader: PatternReader, ignoreCase: boolean): CharacterTest {
  const name = reader.read(/\{([\w-]{1,64})\}/y)?.[1];
  if (name === undefined) throw reader.invalid('\\p needs a category in braces');
  if (name.startsWith('Is')) throw reader.unsupported(`the Unicode block \\p{${name}}`);
  if (!generalCategory.test(name)) throw reader.invalid(`unknown category \\p{${name}}`);
  const category = ignoreCase && /^L[ult]$/.test(name) ? 'LC' : name;
  return matching(new RegExp(`\\p{${category}}`, 'u'));
}

/** After a backslash: reads an escape that stands for one character. */
export function readCharacterEscape(reader: PatternReader): number {
  const octal = reader.read(/[0-7]{1,3}/y);
  if (octal) return parseInt(octal[0], 8) & 0xff;

  const letter = reader.next();
  if (letter === '') throw reader.invalid('a backslash ends the pattern');
  if (letter === 'x' || letter === 'u') {
    const digits = reader.read(letter === 'x' ? /[\da-f]{2}/iy : /[\da-f]{4}/iy);
    if (!digits) throw reader.invalid(`too few hexadecimal digits after \\${letter}`);
    return parseInt(digits[0], 16);
  }
  if (letter === 'c') {
    const control = reader.read(/[@-_a-z]/y);
    if (!control) throw reader.invalid('\\c needs a letter');
    return control[0].charCodeAt(0) & 0x1f;
  }
  const code = controls.get(letter);
  if (code === undefined && isWordPart(letter.charCodeAt(0))) throw reader.invalid(`unknown escape \\${letter}`);
  return code ?? letter.charCodeAt(0);
}

/** After `[`: reads a character class. `earlierItems` counts those of the classes that it is subtracted from. */
export function readClass(reader: PatternReader, ignoreCase: boolean, earlierItems = 0): CharacterTest {
  const negated = reader.skip('^');
  const ranges: [number, number][] = [];
  const sets: CharacterTest[] = [];
  let subtracted: CharacterTest | undefined;

  // A `]` or `-[` that comes first is literal.
  for (let items = 0; items === 0 || !reader.skip(']'); items++) {
    if (earlierItems + items >= regexLimits.classItems) {
      throw reader.unsupported(`a character class of more than ${regexLimits.classItems} items`);
    }
    if (items > 0 && reader.skip('-[')) {
      subtracted = readClass(reader, ignoreCase, earlierItems + items);
      if (reader.peek() !== ']') throw reader.invalid('a subtraction must come last in its class');
      continue;
    }
    const item = readItem(reader, ignoreCase);
    if (Array.isArray(item)) ranges.push(item);
    else sets.push(item);
  }

  const inRanges: CharacterTest = (code) => ranges.some(([low, high]) => code >= low && code <= high);
  sets.push(ignoreCase ? inAnyCase(inRanges) : inRanges);
  return cached((code) => sets.some((set) => set(code)) !== negated && !subtracted?.(code));
}

function readItem(reader: PatternReader, ignoreCase: boolean): CharacterTest | [number, number] {
  // .NET accepts this, but takes it for a lone `[`.
  if (reader.read(/\[:\w*:\]/y)) throw reader.unsupported('a POSIX class such as [:alpha:]');
  if (reader.skip('\\-')) return [0x2d, 0x2d];

  const low = readMember(reader, ignoreCase);
  if (typeof low !== 'number') return low;
  if (!reader.read(/-(?=[^[\]])/y)) return [low, low];
  if (reader.skip('\\-')) throw reader.unsupported('a range that ends in \\-');
  const high = readMember(reader, ignoreCase);
  if (typeof high !== 'number') throw reader.invalid('a range cannot end in a class such as \\d');
  if (high < low) throw reader.invalid('a range is in reverse order');
  return [low, high];
}

function readMember(reader: PatternReader, ignoreCase: boolean): CharacterTest | number {
  const character = reader.next();
  if (character === '') throw reader.invalid('a [ is never closed');
  if (character !== '\\') return character.charCodeAt(0);
  return readSetEscape(reader, ignoreCase) ?? readCharacterEscape(reader);
}
