import { InputError } from '../text/input-error.js';
import type { Header } from './headers.js';

type GivenValue = string | number | readonly string[] | null | undefined;

/** A fetch `Headers` or a `Map`, a list of `{ name, value }`, or an object such as Node's. */
export type GivenHeaders =
  Iterable<readonly [string, GivenValue] | Header> | Readonly<Record<string, GivenValue>> | Headers;

const forms = 'headers must be a Headers, a Map, an object or a list';

/** Lists the headers that a caller of the library gave, with an entry for each value of a repeated one. */
export function listGivenHeaders(headers: GivenHeaders): Header[] {
  const given: unknown = headers;
  // Playwright's `headers` is a method, which would otherwise read as no headers at all.
  if (typeof given === 'function') throw new InputError(`${forms}: with Playwright, pass headersArray()`);
  if (typeof given !== 'object' || given === null) throw new InputError(forms);
  if (given instanceof Promise) throw new InputError(`${forms}, and not a promise: await it`);
  if ('headers' in given && typeof given.headers !== 'string') {
    throw new InputError(`${forms}, and not a whole request or response: pass its headers`);
  }
  const entries: unknown[] = Symbol.iterator in given ? [...(given as Iterable<unknown>)] : Object.entries(given);
  return entries.flatMap((entry) => {
    const [name, values] = Array.isArray(entry) ? (entry as unknown[]) : pairOf(entry);
    if (typeof name !== 'string')
      throw new InputError('each header in a list must be [name, value] or { name, value }');
    return [values ?? []].flat().map((value: unknown) => {
      if (typeof value === 'string' || typeof value === 'number') return { name, value: String(value) };
      throw new InputError(`the header ${name} must be a string or a list of strings`);
    });
  });
}

function pairOf(entry: unknown): unknown[] {
  const { name, value } = (entry ?? {}) as Partial<Header>;
  return [name, value];
}
