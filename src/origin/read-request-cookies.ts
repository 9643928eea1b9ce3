import { splitPair } from './cookies/cookie-syntax.js';
import { readCookie } from './cookies/read-cookie.js';
import type { AffinityCookie, NameRule } from './types.js';

/** The affinity cookies in a request's `Cookie` header, and those that a rule names. */
export function readRequestCookies(cookieHeader: string, rules: readonly NameRule[]): AffinityCookie[] {
  return cookieHeader.split(';').flatMap((pair) => {
    const [name, value] = splitPair(pair);
    return value === undefined ? [] : (readCookie(name, value, rules) ?? []);
  });
}
