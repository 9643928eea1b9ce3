import { cleanName, isUnset } from '../http/look-alikes.js';
import { compileRegex } from '../regex/compile-regex.js';
import { memoise } from '../text/collections.js';
import { InputError, orInputError } from '../text/input-error.js';
import type { NameRule } from './types.js';

const compile = memoise((pattern) => orInputError(() => compileRegex(pattern)));

export function readsName(rule: NameRule, from: NameRule['from'], name: string): boolean {
  return rule.from === from && rule.name.toLowerCase() === name.toLowerCase();
}

/** The name that a rule finds in a header's or cookie's value. A pattern that fails in any way finds none. */
export function applyRule({ pattern }: NameRule, text: string): string | undefined {
  const name = cleanName(pattern ? findPiece(pattern, text).piece : text);
  return name === undefined || isUnset(name) ? undefined : name;
}

export function findPiece(pattern: string, text: string): { piece?: string; failure?: 'badPattern' | 'tooSlow' } {
  const regex = compile(pattern);
  if (regex instanceof InputError) return { failure: 'badPattern' };
  const match = orInputError(() => regex.match(text));
  return match instanceof InputError
    ? { failure: 'tooSlow' }
    : { piece: match?.groups.get('1') ?? match?.groups.get('0') };
}

export function isReadByRule(header: string, rules: readonly NameRule[]): boolean {
  return rules.some((rule) => readsName(rule, 'header', header));
}
