import { splitSetCookie } from '../http/cookies.js';
import { meaningOf } from '../http/header-meanings.js';
import { type Header, headerValue, maxHeaderLength, maxHeaders, maxNameLength } from '../http/headers.js';
import type { Fields } from '../http/hops/grammars.js';
import { maskValue } from '../http/secrets.js';
import { printable, truncate } from '../text/printable.js';
import { isReadByRule } from './rules.js';
import type { NameRule } from './types.js';

/** Sees each value as `maskHeaders` would leave it, so that a stored response reads the same as a live one. */
export function collectFields(headers: readonly Header[], rules: readonly NameRule[]): Fields {
  const fields = new Map<string, string>();
  for (const header of headers) {
    const { key: name, isEvidence } = meaningOf(header.name);
    if (!isEvidence && (rules.length === 0 || !isReadByRule(name, rules))) continue;
    const value = printable(maskValue(name, header.value)).trim();
    const earlier = fields.get(name);
    if (value === '' || (earlier?.length ?? 0) >= maxHeaderLength) continue;
    fields.set(name, truncate(earlier === undefined ? value : `${earlier}, ${value}`, maxHeaderLength));
  }
  // Bunny names its edge in a header that is otherwise not read.
  if (fields.has('cdn-cache') && !fields.has('server')) fields.set('server', printable(headerValue(headers, 'server')));
  return fields;
}

/**
 * What may be kept and listed of a request's or a response's headers. Past the limit on their number, only those that
 * tell of the origin or that `rules` read stay, and a last header named `…` counts the rest.
 */
export function maskHeaders(headers: readonly Header[], rules: readonly NameRule[] = []): Header[] {
  const kept: Header[] = [];
  const lengths = new Map<string, number>();
  let omitted = 0;
  for (const header of headers) {
    const { key: name, isEvidence = false } = meaningOf(header.name);
    for (const line of name === 'set-cookie' ? splitSetCookie(header.value) : [header.value]) {
      const value = printable(maskValue(name, line)).trim();
      const length = lengths.get(name) ?? 0;
      const isRead = value !== '' && length <= maxHeaderLength && (isEvidence || isReadByRule(name, rules));
      if (kept.length >= maxHeaders && !isRead) {
        omitted++;
        continue;
      }
      lengths.set(name, length + value.length);
      kept.push({ name: printable(truncate(header.name, maxNameLength)), value: truncate(value, maxHeaderLength) });
    }
  }
  return omitted > 0 ? [...kept, { name: '…', value: `+${omitted}` }] : kept;
}
