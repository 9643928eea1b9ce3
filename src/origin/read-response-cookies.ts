import { parseSetCookies } from './cookies/parse-set-cookies.js';
import { readCookie } from './cookies/read-cookie.js';
import type { AffinityCookie, Header, NameRule } from './types.js';

/**
 * The affinity cookies that a response sets, and those that a rule names.
 * One that it deletes has a `lifetime` of 0, and neither `server` nor `value`.
 */
export function readResponseCookies(
  headers: readonly Header[],
  url: string,
  rules: readonly NameRule[],
): AffinityCookie[] {
  return parseSetCookies(headers, url).flatMap(({ name, value, attributes }) => {
    const cookie = readCookie(name, attributes.lifetime === 0 ? '' : value, rules);
    return cookie ? [{ ...cookie, attributes }] : [];
  });
}
