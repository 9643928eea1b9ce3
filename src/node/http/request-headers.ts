import { type Cookie, cookieHeader, splitPair } from '../../http/cookies.js';
import { isHeaderName } from '../../http/headers.js';
import { unescapeUrl } from '../../http/secrets.js';
import type { Steering } from '../../survey/options.js';
import { InputError, type Location } from '../../text/input-error.js';
import { acceptedEncodings } from './decode-body.js';

/** A header that the user gave. A `null` value removes one that would be sent by default. */
export interface RequestHeader {
  name: string;
  value: string | null;
}

/** Reads curl's three forms: `Name: value`, `Name:` to remove a header, and `Name;` to send it empty. */
export function parseRequestHeader(line: string, location?: Location): RequestHeader {
  const [, name = '', value] = /^([^:;]*)(?::(.*)|;\s*)$/s.exec(line) ?? [];
  return checkHeader({ name, value: value === undefined ? '' : value.trim() || null }, location);
}

/** Errors quote no value, and no bad name either, which may be a token that lost its header. */
export function checkHeader(header: RequestHeader, location?: Location): RequestHeader {
  if (!isHeaderName(header.name)) {
    throw new InputError("a request header is written 'Name: value', with no space in the name", location);
  }
  if (/[^\t\x20-\x7e\x80-\uffff]/.test(header.value ?? '')) {
    throw new InputError(`the value of ${header.name} has a line break or another control character`, location);
  }
  return header;
}

/** The values to send under each name: the defaults that the user left alone, the user's own, and the steering cookies. */
export function headersFor(
  url: URL,
  given: readonly RequestHeader[],
  cookies: Steering['cookies'],
  asked: Readonly<Record<string, string>> = {},
): Map<string, string[]> {
  const login = loginOf(url);
  const defaults = Object.entries({
    Host: url.host,
    Accept: '*/*',
    ...asked,
    // A range of a compressed body could not be decoded, so browsers ask for none.
    'Accept-Encoding': 'Range' in asked ? 'identity' : acceptedEncodings,
    'User-Agent': asked['User-Agent'] ?? 'response-origin',
    Connection: 'close',
    ...(login && { Authorization: basicAuthorization(login) }),
  });
  const kept = defaults.filter(([name]) => !given.some((header) => isNamed(header, name)));
  const all = [...kept.map(([name, value]) => ({ name, value })), ...(cookies ? withCookies(given, cookies) : given)];

  const headers = new Map<string, string[]>();
  for (const header of all) {
    const name = all.find((first) => isNamed(first, header.name))?.name ?? header.name;
    headers.set(name, [...(headers.get(name) ?? []), ...(header.value === null ? [] : [header.value])]);
  }
  return headers;
}

export function isNamed(header: RequestHeader, name: string): boolean {
  return header.name.toLowerCase() === name.toLowerCase();
}

function withCookies(given: readonly RequestHeader[], cookies: readonly Cookie[]): RequestHeader[] {
  const others = given
    .flatMap((header) => (isNamed(header, 'cookie') ? (header.value?.split(/;\s*/) ?? []) : []))
    .filter((pair) => pair !== '' && !cookies.some(({ name }) => name === splitPair(pair)[0]));
  const value = [...others, cookieHeader(cookies)].join('; ');
  return [...given.filter((header) => !isNamed(header, 'cookie')), { name: 'Cookie', value }];
}

export interface Login {
  user: string;
  password: string;
}

export function loginOf({ username, password }: URL): Login | undefined {
  return username || password ? { user: unescapeUrl(username), password: unescapeUrl(password) } : undefined;
}

export function basicAuthorization({ user, password }: Login): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
}
