import { literal, wordClass } from './characters.js';
import { PatternReader } from './pattern-reader.js';
import { readCharacterEscape, readClass, readSetEscape } from './read-characters.js';
import {
  atLastLineEnd,
  atLineEnd,
  atLineStart,
  atTextStart,
  escapedAnchors,
  type GroupNumbers,
  regexLimits,
  type Syntax,
} from './syntax.js';

const groupName = String.raw`\d+|(?!\d)${wordClass}+`;
const bracketedName = new RegExp(`<(${groupName})>|'(${groupName})'`, 'uy');
const quantifier = /[*+?]|\{(\d+)(,(\d*))?\}/y;
const largestCount = 2 ** 31 - 1;

interface ParsedPattern {
  syntax: Syntax;
  groups: GroupNumbers;
  groupNames: string[];
}

export function parsePattern(pattern: string, explicitCapture: boolean): ParsedPattern {
  const parser = new Parser(new PatternReader(pattern), explicitCapture);
  const parsed = parser.parse();
  // What `\12` means, and whether `\k<a>` is valid, depends on groups that may come later.
  return parser.refers ? new Parser(new PatternReader(pattern), explicitCapture, parsed.groups).parse() : parsed;
}

class Parser {
  refers = false;
  /** The letters of the options in force. */
  private options: Set<string>;
  private depth = 0;
  private unnamedGroups = 0;
  private readonly groups = new Set(['0']);

  constructor(
    private readonly reader: PatternReader,
    explicitCapture: boolean,
    private readonly known?: GroupNumbers,
  ) {
    this.options = new Set(explicitCapture ? 'n' : '');
  }

  parse(): ParsedPattern {
    const syntax = this.readAlternation();
    if (this.reader.skip(')')) throw this.reader.invalid('a ) has no opening (');
    return { syntax, groups: this.numberGroups(), groupNames: [...this.groups] };
  }

  /** Named groups take the numbers that the others leave. */
  private numberGroups(): GroupNumbers {
    const numbers = new Map<string, number>();
    for (const group of this.groups) if (/^\d/.test(group)) numbers.set(group, Number(group));
    let free = 1;
    for (const group of this.groups) {
      if (numbers.has(group)) continue;
      while (numbers.has(String(free))) free++;
      numbers.set(group, free).set(String(free), free);
    }
    return numbers;
  }

  private readAlternation(): Syntax {
    const first = this.readSequence();
    const branches = [first];
    while (this.reader.skip('|')) branches.push(this.readSequence());
    return branches.length === 1 ? first : { kind: 'alternation', branches };
  }

  private readSequence(): Syntax {
    const items: Syntax[] = [];
    this.skipComments();
    while (!['', '|', ')'].includes(this.reader.peek())) {
      const stray = this.reader.read(quantifier);
      if (stray) throw this.reader.invalid(`the quantifier ${stray[0]} has nothing to repeat`);
      const options = this.reader.read(/\(\?([imnsx+-]+)\)/iy)?.[1];
      if (options) this.setOptions(options);
      else items.push(this.readQuantifier(this.readAtom()));
      this.skipComments();
    }
    return { kind: 'sequence', items };
  }

  private skipComments(): void {
    const comment = this.options.has('x') ? /\(\?#[^)]*\)|[ \t\n\f\r]+|#[^\n]*/y : /\(\?#[^)]*\)/y;
    while (this.reader.read(comment));
  }

  private setOptions(letters: string): void {
    let on = true;
    for (const letter of letters.toLowerCase()) {
      if (letter === '+' || letter === '-') on = letter === '+';
      else if (on) this.options.add(letter);
      else this.options.delete(letter);
    }
  }

  private readQuantifier(body: Syntax): Syntax {
    this.skipComments();
    const found = this.reader.read(quantifier);
    if (!found) return body;
    const [min, max] = countsOf(found);
    if (min > max) throw this.reader.invalid(`${found[0]} has its larger count first`);
    if (min > largestCount || (max > largestCount && max !== Infinity))
      throw this.reader.invalid('a count is too large');
    this.skipComments();
    const lazy = this.reader.skip('?');
    if (this.reader.skip('+')) throw this.reader.invalid('nested quantifier + (.NET has no possessive quantifiers)');
    return { kind: 'repeat', body, min, max: max === largestCount ? Infinity : max, lazy };
  }

  private readAtom(): Syntax {
    const character = this.reader.next();
    switch (character) {
      case '(':
        return this.readGroup();
      case '[': {
        const start = this.reader.position;
        const test = readClass(this.reader, this.options.has('i'));
        return { kind: 'character', test, cost: this.reader.position - start };
      }
      case '\\':
        return this.readBackreference() ?? this.readEscape();
      case '^':
        return { kind: 'anchor', test: this.options.has('m') ? atLineStart : atTextStart };
      case '$':
        return { kind: 'anchor', test: this.options.has('m') ? atLineEnd : atLastLineEnd };
      case '.':
        return { kind: 'character', test: this.options.has('s') ? () => true : (code) => code !== 0x0a };
      default:
        return { kind: 'character', test: literal(character.charCodeAt(0), this.options.has('i')) };
    }
  }

  private readGroup(): Syntax {
    const { reader } = this;
    if (!reader.skip('?')) {
      return this.options.has('n') ? this.readGroupBody() : this.readCapture(String(++this.unnamedGroups));
    }
    const options = reader.read(/([imnsx+-]*):/iy);
    if (options) return this.readGroupBody(options[1]);
    if (reader.skip('>')) return { kind: 'atomic', body: this.readGroupBody() };
    const look = reader.read(/(<?)([=!])/y);
    if (look) return { kind: 'look', behind: look[1] === '<', negated: look[2] === '!', body: this.readGroupBody() };
    const name = this.readName();
    if (name === '0') throw reader.invalid('a group cannot have the number 0');
    if (name !== undefined) return this.readCapture(name);

    if (reader.skip('(')) throw reader.unsupported('a conditional, (?(…)…)');
    if (reader.read(/[<']\w*-\w+[>']/y)) throw reader.unsupported('a balancing group, (?<a-b>…)');
    if (reader.skip('#')) throw reader.invalid('a (?# comment is never closed');
    throw reader.invalid(reader.read(/[<']/y) ? 'invalid group name' : `unknown kind of group (?${reader.next()}`);
  }

  private readName(): string | undefined {
    const found = this.reader.read(bracketedName);
    return (found?.[1] ?? found?.[2])?.replace(/^0+(?=\d)/, '');
  }

  private readCapture(group: string): Syntax {
    if (/^\d/.test(group) && Number(group) > largestCount) throw this.reader.invalid('a group number is too large');
    this.groups.add(group);
    return { kind: 'capture', group, body: this.readGroupBody() };
  }

  private readGroupBody(options = ''): Syntax {
    if (++this.depth > regexLimits.nesting) {
      throw this.reader.unsupported(`groups nested more than ${regexLimits.nesting} deep`);
    }
    const outer = new Set(this.options);
    this.setOptions(options);
    const body = this.readAlternation();
    if (!this.reader.skip(')')) throw this.reader.invalid('a ( is never closed');
    this.options = outer;
    this.depth--;
    return body;
  }

  private readBackreference(): Syntax | undefined {
    const { reader } = this;
    const start = reader.position;
    const digits = reader.read(/[1-9]\d*/y)?.[0];
    const announced = digits === undefined && reader.skip('k');
    const group = digits ?? this.readName();
    if (group === undefined) {
      if (announced) throw reader.invalid('\\k needs a group, as in \\k<name>');
      return undefined;
    }
    this.refers = true;
    if (this.known?.has(group) ?? true) return { kind: 'backreference', group, ignoreCase: this.options.has('i') };
    if (digits === undefined || digits.length === 1) throw reader.invalid(`there is no group ${group} to refer to`);
    // Several digits that number no group are an octal escape.
    reader.position = start;
    return undefined;
  }

  private readEscape(): Syntax {
    const { reader } = this;
    const anchor = escapedAnchors.get(reader.peek());
    if (anchor) {
      reader.next();
      return { kind: 'anchor', test: anchor };
    }
    const ignoreCase = this.options.has('i');
    const test = readSetEscape(reader, ignoreCase) ?? literal(readCharacterEscape(reader), ignoreCase);
    return { kind: 'character', test };
  }
}

function countsOf([text, least, comma, most]: RegExpExecArray): [number, number] {
  if (least === undefined) return [text === '+' ? 1 : 0, text === '?' ? 1 : Infinity];
  if (comma === undefined) return [Number(least), Number(least)];
  return [Number(least), most ? Number(most) : Infinity];
}
