import { headerValue, headerValues } from '../headers.js';
import { maxCookieLength } from '../limits.js';
import type { CookieAttributes, Header } from '../types.js';

export interface SetCookie {
  name: string;
  value: string;
  /** A `lifetime` of 0 deletes the cookie. */
  attributes: CookieAttributes;
}

/** Browsers keep no cookie for longer than 400 days. */
const maxLifetime = 400 * 24 * 60 * 60;
const sameSiteValues = ['strict', 'lax', 'none'] as const;

/** Every cookie that a response sets, secrets and all. Of two for the same place, the later one counts. */
export function parseSetCookies(headers: readonly Header[], url: string): SetCookie[] {
  const cookies = new Map<string, SetCookie>();
  for (const line of headerValues(headers, 'set-cookie').flatMap(splitSetCookie)) {
    const [pair = '', ...rest] = line.split(';');
    const [name, value] = splitPair(pair);
    if (name === '' || value === undefined || pair.length > maxCookieLength) continue;
    const attributes = readAttributes(rest, url, headers);
    cookies.set(`${name};${attributes.domain ?? ''};${attributes.path}`, { name, value, attributes });
  }
  return [...cookies.values()];
}

function readAttributes(parts: string[], url: string, headers: readonly Header[]): CookieAttributes {
  const given = new Map(parts.map(splitPair).map(([name, value]) => [name.toLowerCase(), value ?? '']));
  const domain = given.get('domain')?.replace(/^\./, '').toLowerCase();
  const path = given.get('path');
  const sameSite = sameSiteValues.find((value) => value === given.get('samesite')?.toLowerCase());
  const lifetime = readLifetime(given, headers);
  return {
    ...(domain && { domain }),
    path: path?.startsWith('/') ? path : defaultPath(url),
    secure: given.has('secure'),
    httpOnly: given.has('httponly'),
    partitioned: given.has('partitioned'),
    ...(sameSite && { sameSite }),
    ...(!Number.isNaN(lifetime) && { lifetime: Math.min(Math.max(lifetime, 0), maxLifetime) }),
  };
}

/** In seconds, or NaN. `Expires` counts from the server's own clock, which may be off. */
function readLifetime(given: Map<string, string>, headers: readonly Header[]): number {
  const maxAge = given.get('max-age') ?? '';
  if (/^-?\d+$/.test(maxAge)) return Number(maxAge);
  const expires = given.get('expires');
  if (expires === undefined) return NaN;
  const now = parseDate(headerValue(headers, 'date')) || Date.now();
  return Math.round((parseDate(expires) - now) / 1000);
}

function parseDate(text: string): number {
  return /\d:\d/.test(text) ? Date.parse(text.replace(/(\d)-([a-z]{3})-(\d)/i, '$1 $2 $3')) : NaN;
}

function defaultPath(url: string): string {
  const path = URL.canParse(url) ? new URL(url).pathname : '';
  return path.startsWith('/') ? path.slice(0, path.lastIndexOf('/')) || '/' : '/';
}

/** Splits `name=value` at its first `=`. */
export function splitPair(pair: string): [name: string, value: string | undefined] {
  const equals = pair.indexOf('=');
  return equals < 0 ? [pair.trim(), undefined] : [pair.slice(0, equals).trim(), pair.slice(equals + 1).trim()];
}

/** Parts joined `Set-Cookie` values. The comma in a date is not followed by `name=`, so it parts nothing. */
export function splitSetCookie(value: string): string[] {
  return value.split(/\r?\n|, (?=[^\s;,="]{1,256}=)/).filter((line) => line.trim() !== '');
}
