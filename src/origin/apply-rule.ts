import { InputError } from '../input-error.js';
import { compileRegex } from '../regex/compile-regex.js';
import { isUnset } from './look-alikes.js';
import { cleanName } from './names.js';
import type { NameRule } from './types.js';

type Regex = ReturnType<typeof compileRegex>;

const maxCompiled = 1000;
const compiled = new Map<string, Regex | undefined>();

/** The name that a rule finds in a header's or cookie's value. A pattern that fails in any way finds none. */
export function applyRule({ pattern }: NameRule, text: string): string | undefined {
  const name = cleanName(pattern ? findPiece(pattern, text) : text);
  return name === undefined || isUnset(name) ? undefined : name;
}

function findPiece(pattern: string, text: string): string | undefined {
  try {
    const match = compile(pattern)?.match(text);
    return match?.groups.get('1') ?? match?.groups.get('0');
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function compile(pattern: string): Regex | undefined {
  if (!compiled.has(pattern)) {
    if (compiled.size >= maxCompiled) compiled.clear();
    // Stays in place if compiling throws, so that a bad pattern is tried once.
    compiled.set(pattern, undefined);
    compiled.set(pattern, compileRegex(pattern));
  }
  return compiled.get(pattern);
}
