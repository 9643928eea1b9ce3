import type { Header } from './types.js';

/** The values of a header, in order. Comparing lengths first spares most names the change of case. */
export function headerValues(headers: readonly Header[], lowerCaseName: string): string[] {
  const values: string[] = [];
  for (const { name, value } of headers) {
    if (name.length === lowerCaseName.length && name.toLowerCase() === lowerCaseName) values.push(value);
  }
  return values;
}

/** The first value of a header, or an empty string where there is none. */
export function headerValue(headers: readonly Header[], lowerCaseName: string): string {
  return headerValues(headers, lowerCaseName)[0] ?? '';
}

const nonAscii = /[\u0080-\uFFFF]/;
const beyondLatin1 = /[\u0100-\uFFFF]/;
const utf8 = new TextDecoder('utf-8', { fatal: true });

/** Firefox and Node give a header's bytes as Latin-1. Reads them as UTF-8 where they are that. */
export function decodeHeaderValue(latin1: string): string {
  if (!nonAscii.test(latin1) || beyondLatin1.test(latin1)) return latin1;
  try {
    return utf8.decode(Uint8Array.from(latin1, (character) => character.charCodeAt(0)));
  } catch {
    return latin1;
  }
}
