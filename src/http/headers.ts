import { type Parameters, parseList, Token } from 'structured-headers';
import { orUndefined } from '../text/input-error.js';

/** A header as it was sent: any letter case, and a name may repeat. */
export interface Header {
  name: string;
  value: string;
}

/** As a browser gives it. Chromium has only bytes for a value that is not UTF-8, and the look-ups read that as empty. */
export interface RawHeader {
  name: string;
  value?: string;
  binaryValue?: number[];
}

export const maxNameLength = 256;
export const maxHeaderLength = 2048;
export const maxHeaders = 100;
export const maxHops = 16;
/** Browsers refuse a longer one. */
export const maxCookieLength = 4096;

/** Comparing lengths first spares most names the change of case. */
function isCalled({ name }: RawHeader, lowerCaseName: string): boolean {
  return name.length === lowerCaseName.length && name.toLowerCase() === lowerCaseName;
}

/** The values of a header, in order. */
export function headerValues(headers: readonly RawHeader[] | undefined = [], lowerCaseName: string): string[] {
  const values: string[] = [];
  for (const header of headers) if (isCalled(header, lowerCaseName)) values.push(header.value ?? '');
  return values;
}

/** The first value of a header, or an empty string where there is none. */
export function headerValue(headers: readonly RawHeader[] | undefined = [], lowerCaseName: string): string {
  for (const header of headers) if (isCalled(header, lowerCaseName)) return header.value ?? '';
  return '';
}

/** Every value of a header, as one list. */
export function headerList(headers: readonly RawHeader[] | undefined, lowerCaseName: string): string {
  return headerValues(headers, lowerCaseName).join(', ');
}

const nonAscii = /[\u0080-\uFFFF]/;
const beyondLatin1 = /[\u0100-\uFFFF]/;
const utf8 = new TextDecoder('utf-8', { fatal: true });

/**
 * Firefox and Node give a header's bytes as Latin-1. Reads them as UTF-8 where they are that.
 * Shown by page-loads.test.ts: "the header counts in any letter case, repeated, and in any encoding".
 */
export function decodeHeaderValue(latin1: string): string {
  if (!nonAscii.test(latin1) || beyondLatin1.test(latin1)) return latin1;
  return orUndefined(() => utf8.decode(Uint8Array.from(latin1, (character) => character.charCodeAt(0)))) ?? latin1;
}

/** Splits a header's list at its commas, except those in a quoted string, a comment or brackets. Drops empty members. */
export function splitList(value: string): string[] {
  const members: string[] = [];
  let start = 0;
  let depth = 0;
  let quoted = false;
  for (let index = 0; index < value.length; index++) {
    const character = value[index];
    if (character === '\\' && (quoted || depth > 0)) index++;
    else if (character === '"' && depth === 0) quoted = !quoted;
    else if (quoted) continue;
    else if (character === '(' || character === '[') depth++;
    else if ((character === ')' || character === ']') && depth > 0) depth--;
    else if (character === ',' && depth === 0) {
      members.push(value.slice(start, index));
      start = index + 1;
    }
  }
  members.push(value.slice(start));
  return members.map((member) => member.trim()).filter(Boolean);
}

export interface NamedMember {
  name: string;
  /** Strings and tokens as text, and booleans. */
  parameters: Map<string, string | boolean>;
}

/** Reads the list of RFC 9209 and 9211. As they require, a malformed one is ignored whole. A mask is no fault. */
export function parseNamedList(value: string): NamedMember[] {
  const members = orUndefined(() => parseList(value.replaceAll('•', '*'))) ?? [];
  return members.map(([item, parameters]) => ({ name: textOf(item) ?? '', parameters: simplify(parameters) }));
}

function textOf(item: unknown): string | undefined {
  return typeof item === 'string' || item instanceof Token ? item.toString() : undefined;
}

function simplify(parameters: Parameters): NamedMember['parameters'] {
  const simple: NamedMember['parameters'] = new Map();
  for (const [key, item] of parameters) {
    const value = typeof item === 'boolean' ? item : textOf(item);
    if (value !== undefined) simple.set(key, value);
  }
  return simple;
}

export function isHeaderName(text: string): boolean {
  return /^[\w!#$%&'*+.^`|~-]+$/.test(text);
}

/**
 * Firefox and Node send each character of a header as one byte.
 * Shown by survey-signed-in.test.ts: "it sends the cookies that pin no server".
 */
export function encodeHeaderValue(text: string): string {
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');
}
