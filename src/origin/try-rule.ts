import { maskHeaders } from './fields.js';
import { readCookie } from './read-cookies.js';
import { nameServer } from './name-server.js';
import { applyRule, findPiece } from './rules.js';
import type { NameRule } from './types.js';

export type RuleTrial =
  { outcome: 'named'; name: string } | { outcome: 'noName' | 'secret' | 'tooSlow' | 'badPattern' };

/** What a rule makes of a value. It takes a real response's way, so that it never promises a name that is withheld. */
export function tryRule(rule: NameRule, typed: string): RuleTrial {
  const value = typed.trim();
  const failure = rule.pattern ? findPiece(rule.pattern, value).failure : undefined;
  if (failure) return { outcome: failure };

  const name = rule.from === 'cookie' ? nameInCookie(rule, value) : nameInHeader(rule, value);
  if (name !== undefined) return { outcome: 'named', name };
  return { outcome: applyRule(rule, value) === undefined ? 'noName' : 'secret' };
}

function nameInCookie(rule: NameRule, value: string): string | undefined {
  const cookie = readCookie(rule.name, value, [rule]);
  return cookie?.byRule ? cookie.server : undefined;
}

function nameInHeader(rule: NameRule, value: string): string | undefined {
  const headers = maskHeaders([{ name: rule.name, value }], [rule]);
  const { server } = nameServer({ headers, cookies: [], fromCache: false }, [rule]);
  return server?.byRule ? server.name : undefined;
}
