import { unescape } from 'node:querystring';
import { splitPair } from '../../origin/cookies/parse-cookies.js';
import { readCookie } from '../../origin/cookies/read-cookies.js';
import { isSessionCookie, looksSecret } from '../../origin/cookies/secrets.js';
import { mask, maskValue } from '../../origin/mask-value.js';
import type { Header } from '../../origin/types.js';

export interface Login {
  user: string;
  password: string;
}

/** A shorter value counts as a credential only where its name says so. Others are the likes of `lang=en`. */
const minUnnamedLength = 8;
const standardHeader =
  /^(?:host|accept(?:-.+)?|user-agent|referer|origin|connection|cache-control|pragma|range|if-.+|content-type|sec-.+)$/;
/** These choose a server, so their values are names that the report must be able to show. */
const routingHeader =
  /(?:^|-)(?:forwarded|ip|host|server|backend|upstream|node|pod|instance|route|canary|slot|version|region)(?:$|-)/;

export function loginOf({ username, password }: URL): Login | undefined {
  return username || password ? { user: unescape(username), password: unescape(password) } : undefined;
}

export function basicAuthorization({ user, password }: Login): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
}

/** A URL fit to print: without its login, its fragment or the values of parameters such as `token`. */
export function showUrl(url: URL): string {
  const search = url.search.replace(/([^?&=]+)=([^&]+)/g, (pair, name: string, value: string) =>
    isSecretParameter(unescape(name), unescape(value)) ? `${name}=${mask}` : pair,
  );
  return url.origin + url.pathname + search;
}

/** Every text in a URL and in request headers that may be a credential, with the parts that a server may take from it. */
export function findCredentials(url: URL, headers: readonly Header[]): string[] {
  const login = loginOf(url);
  return [
    ...(login ? inAuthorization(basicAuthorization(login)) : []),
    ...[...url.searchParams].flatMap(([name, value]) => (isSecretParameter(name, value) ? value : [])),
    ...headers.flatMap(({ name, value }) => inHeader(name.toLowerCase(), value)),
  ].filter((text) => text.trim() !== '');
}

function isSecretName(name: string): boolean {
  return maskValue(name.toLowerCase(), 'value') === mask;
}

/** `code` and `state` are secrets when they come from OAuth, and not in `?state=CA`. */
function isSecretParameter(name: string, value: string): boolean {
  const isSuspect = maskValue('location', `?${name}=value`).includes(mask) || /^pass(?:code|phrase)?$/i.test(name);
  return isSecretName(name) || (isSuspect && (value.length >= minUnnamedLength || !/^(?:code|state)$/i.test(name)));
}

function inHeader(name: string, value: string): string[] {
  if (name === 'cookie') return value.split(';').flatMap(inCookie);
  if (isSecretName(name)) return inAuthorization(value);
  const choosesServer = routingHeader.test(name) && !looksSecret(value);
  const isPlain = standardHeader.test(name) || choosesServer || value.length < minUnnamedLength;
  if (isPlain) return URL.canParse(value) ? findCredentials(new URL(value), []) : [];
  return inAuthorization(value);
}

function inCookie(pair: string): string[] {
  const [name, quoted = name] = splitPair(pair);
  const value = quoted.replace(/^"(.*)"$/, '$1');
  const onlyPinsServer = readCookie(name, quoted, [])?.value !== undefined;
  const isSecret = isSessionCookie(name) || isSecretName(name) || value.length >= minUnnamedLength;
  return isSecret && !onlyPinsServer ? [value, unescape(value)] : [];
}

/** Takes `Bearer TOKEN`, `Basic BASE64`, `Scheme key="value"` or a bare key. */
function inAuthorization(value: string): string[] {
  const [, scheme, token = value] = /^([a-z][\w-]*) +(.+)$/i.exec(value) ?? [];
  const parameters = [...token.matchAll(/="?([^",\s=][^",\s]*)/g)].map(([, parameter = '']) => parameter);
  const parts = [token, ...parameters.filter(({ length }) => length >= minUnnamedLength)];
  if (scheme === undefined) return parts;
  if (scheme.toLowerCase() !== 'basic') return /^(?:bearer|token)$/i.test(scheme) ? parts : [value, ...parts];

  const login = Buffer.from(token, 'base64').toString();
  const [, user = login, password = ''] = /^([^:]*):(.*)$/s.exec(login) ?? [];
  // An API key often goes in the place of the user's name.
  const isUserSecret = password === '' || user.length >= minUnnamedLength;
  return [token, token.replace(/=+$/, ''), login, password, ...(isUserSecret ? [user] : [])];
}
