import { splitPair, splitSetCookie } from '../origin/cookies/cookie-syntax.js';
import type { Header } from '../origin/types.js';
import { hashText } from '../text/hash-text.js';

const maxPrints = 100;

/** 24 bits: enough to notice that a cookie changed, and far too few to give a session id back. */
export function cookiePrint(name: string, value: string): number {
  return hashText(`${name}=${value}`) >>> 8;
}

export function cookiePrints(headers: readonly Header[]): number[] {
  const pairs = headers.flatMap(({ name, value }) => {
    if (/^cookie$/i.test(name)) return value.split(';');
    return /^set-cookie$/i.test(name) ? splitSetCookie(value).flatMap((line) => line.split(';', 1)) : [];
  });
  return pairs.slice(0, maxPrints).map((pair) => {
    const [name, value = ''] = splitPair(pair);
    return cookiePrint(name, value);
  });
}
