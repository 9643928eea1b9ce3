import { printable, truncate } from '../text/printable.js';
import { evidenceHeaders, isReadByRule } from './collect-fields.js';
import { splitSetCookie } from './cookies/parse-cookies.js';
import { maxHeaderLength, maxHeaders, maxNameLength } from './limits.js';
import { maskValue } from './mask-value.js';
import type { Header, NameRule } from './types.js';

/**
 * What may be kept and listed of a request's or a response's headers. Past the limit on their number, only those that
 * tell of the origin or that `rules` read stay, and a last header named `…` counts the rest.
 */
export function maskHeaders(headers: readonly Header[], rules: readonly NameRule[] = []): Header[] {
  const kept: Header[] = [];
  const lengths = new Map<string, number>();
  let omitted = 0;
  for (const header of headers) {
    const name = header.name.toLowerCase();
    const isEvidence = evidenceHeaders.has(name);
    for (const line of name === 'set-cookie' ? splitSetCookie(header.value) : [header.value]) {
      const value = printable(isEvidence ? line : maskValue(name, line)).trim();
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
