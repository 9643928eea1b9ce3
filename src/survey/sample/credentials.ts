import { splitPair } from '../../http/cookies.js';
import { meaningOf } from '../../http/header-meanings.js';
import { decodeHeaderValue, encodeHeaderValue, type Header } from '../../http/headers.js';
import { isSecretName, isSessionCookie, looksSecret, mask, maskText, unescapeUrl } from '../../http/secrets.js';
import { readCookie } from '../../origin/read-cookies.js';
import { orUndefined } from '../../text/input-error.js';

/** A shorter value counts as a credential only where its name says so. */
const minUnnamedLength = 8;
/** Words and small numbers, as in `production`, `web-canary-03` or an address. No generated key looks like that. */
const plainWords = /^(?:(?:[A-Z]?[a-z]{1,14}|[A-Z]{1,12})\d{0,3}|\d{1,3}[a-z]?)$/;
const flag = /^(?:.{0,2}|yes|off|true|false)$/i;

/**
 * Every text in a request that may be a credential, with the parts that a server may take from it. The command and the
 * popup both mask these wherever a server echoes them.
 */
export function findCredentials(url: URL, headers: readonly Header[]): string[] {
  const login = url.username || url.password ? inLogin(unescapeUrl(`${url.username}:${url.password}`)) : [];
  const sent = headers.flatMap(({ name, value }) => inHeader(name, value));
  return [...login, ...inText(url.pathname + url.search), ...sent].filter((text) => text.trim() !== '');
}

function inText(text: string): string[] {
  const secrets: string[] = [];
  maskText(text, (secret) => {
    secrets.push(secret, unescapeUrl(secret.replaceAll('+', ' ')));
    return mask;
  });
  return secrets.filter((secret) => !flag.test(secret));
}

function mayBeKey(value: string): boolean {
  const words = value.split(/[-_.:,/= ]+/).filter(Boolean);
  return value.length >= minUnnamedLength && !words.every((word) => plainWords.test(word));
}

function inHeader(name: string, value: string): string[] {
  const { key, steers, isPlainInRequest } = meaningOf(name);
  if (key === 'cookie') return value.split(';').flatMap(inCookie);
  if (isSecretName(key, 'header')) return inAuthorization(value);
  // Such a header chooses a server or a release, whose name the report must be able to show.
  return isPlainInRequest || (steers && !looksSecret(value)) || !mayBeKey(value)
    ? inText(value)
    : inAuthorization(value);
}

function inCookie(pair: string): string[] {
  const [name, quoted = name] = splitPair(pair);
  const value = quoted.replace(/^"(.*)"$/, '$1');
  const onlyPinsServer = readCookie(name, quoted, [])?.value !== undefined;
  const isSecret = isSessionCookie(name) ? !flag.test(value) : mayBeKey(value);
  return isSecret && !onlyPinsServer ? [value, unescapeUrl(value)] : [];
}

/** Takes `Bearer TOKEN`, `Basic BASE64`, `Scheme key="value"` or a bare key. */
function inAuthorization(value: string): string[] {
  const [, scheme, token = value] = /^([a-z][\w-]*) +(.+)$/i.exec(value) ?? [];
  const parameters = [...token.matchAll(/="?([^",\s=][^",\s]*)/g)].map(([, parameter = '']) => parameter);
  const parts = [token, ...parameters.filter(({ length }) => length >= minUnnamedLength)];
  if (scheme === undefined || /^(?:bearer|token)$/i.test(scheme)) return parts;
  if (scheme.toLowerCase() !== 'basic') return [value, ...parts];
  return orUndefined(() => [token, ...inLogin(decodeHeaderValue(atob(token)))]) ?? parts;
}

function inLogin(login: string): string[] {
  const [, user = login, password = ''] = /^([^:]*):(.*)$/s.exec(login) ?? [];
  const encoded = btoa(encodeHeaderValue(login));
  // An API key often goes in the place of the user's name.
  const isUserSecret = password === '' || mayBeKey(user);
  return [encoded, encoded.replace(/=+$/, ''), login, password, ...(isUserSecret ? [user] : [])];
}
