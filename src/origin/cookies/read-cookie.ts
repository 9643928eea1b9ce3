import { applyRule } from '../apply-rule.js';
import { cleanName } from '../clean-name.js';
import { maxCookieLength, maxNameLength } from '../limits.js';
import type { AffinityCookie, NameRule } from '../types.js';
import { kindOf } from './cookie-kinds.js';
import { isSessionCookie, looksSecret } from './secrets.js';

export function readsCookie(rule: NameRule, name: string): boolean {
  return rule.from === 'cookie' && rule.name.toLowerCase() === name.toLowerCase();
}

/** What may be kept of a cookie: nothing, unless it is an affinity cookie or a rule names it. */
export function readCookie(name: string, value: string, rules: readonly NameRule[]): AffinityCookie | undefined {
  const kind = kindOf(name);
  const ownRules = rules.filter((rule) => readsCookie(rule, name));
  if (!kind && ownRules.length === 0) return undefined;
  if (name.length > maxNameLength || cleanName(name) !== name) return undefined;
  if (value === '' || value.length > maxCookieLength) return { name };

  const text = value.replace(/^"(.*)"$/, '$1');
  const isSecret = kind ? (kind.isSecret?.(text) ?? false) : isSessionCookie(name);
  const decoded = cleanName(kind?.read?.(text));
  const ruled = ownRules
    .map((rule) => (rule.pattern ? applyRule(rule, text) : (decoded ?? cleanName(text))))
    .find((found) => found !== undefined && (!isSecret || found === decoded || isSafePiece(found, text)));
  const server = ruled ?? decoded;
  return {
    name,
    ...(server !== undefined && { server }),
    // What a pattern leaves out may be a secret.
    ...(!isSecret && !ownRules.some((rule) => rule.pattern) && { value }),
    ...(ruled !== undefined && { byRule: true }),
  };
}

function isSafePiece(piece: string, secret: string): boolean {
  return piece !== cleanName(secret) && !looksSecret(piece);
}
