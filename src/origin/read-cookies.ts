import { kindOf, kindOfValue } from '../http/cookie-kinds.js';
import { parseSetCookies, splitPair } from '../http/cookies.js';
import { type Header, headerValues, maxCookieLength, maxNameLength } from '../http/headers.js';
import { cleanName, isDefault } from '../http/look-alikes.js';
import { isSessionCookie, looksSecret } from '../http/secrets.js';
import { applyRule, readsName } from './rules.js';
import type { AffinityCookie, NameRule } from './types.js';

/** What may be kept of a cookie: nothing, unless it is an affinity cookie or a rule names it. */
export function readCookie(name: string, value: string, rules: readonly NameRule[]): AffinityCookie | undefined {
  const kind = kindOf(name) ?? kindOfValue(value);
  const ownRules = rules.filter((rule) => readsName(rule, 'cookie', name));
  if (!kind && ownRules.length === 0) return undefined;
  if (name.length > maxNameLength || cleanName(name) !== name) return undefined;
  if (value === '' || value.length > maxCookieLength) return { name };

  const text = value.replace(/^"(.*)"$/, '$1');
  const isSecret = kind ? (kind.isSecret?.(text) ?? false) : isSessionCookie(name);
  const written = cleanName(kind?.read?.(text));
  const decoded = written === undefined || isDefault(written) ? undefined : written;
  const ruled = ownRules
    .map((rule) => (rule.pattern || written === undefined ? applyRule(rule, text) : decoded))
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

/** The affinity cookies in a request's `Cookie` header, and those that a rule names. */
export function readRequestCookies(cookieHeader: string, rules: readonly NameRule[]): AffinityCookie[] {
  return cookieHeader.split(';').flatMap((pair) => {
    const [name, value] = splitPair(pair);
    return value === undefined ? [] : (readCookie(name, value, rules) ?? []);
  });
}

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

/** The cookies that the response set or deleted, then those of the request that it left alone. */
export function combineCookies(sent: readonly AffinityCookie[], set: readonly AffinityCookie[]): AffinityCookie[] {
  const replaced = new Set(set.map(({ name }) => name));
  return [...set, ...sent.filter(({ name }) => !replaced.has(name))];
}

/** The same as `readRequestCookies`, from all of a request's headers. */
export function sentCookies(headers: readonly Header[], rules: readonly NameRule[]): AffinityCookie[] {
  return headerValues(headers, 'cookie').flatMap((value) => readRequestCookies(value, rules));
}
