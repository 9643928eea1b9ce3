import { printable, truncate } from '../text/printable.js';
import { headerValue } from './headers.js';
import { hopHeaders } from './hops/hop-headers.js';
import type { Fields } from './hops/hop-report.js';
import { maxHeaderLength } from './limits.js';
import { maskValue } from './mask-value.js';
import { serverHeaders } from './server-headers.js';
import type { Header, NameRule } from './types.js';

export const requestIdHeaders = ['x-request-id', 'x-correlation-id', 'x-trace-id', 'x-azure-ref'];

/** In lower case, the headers that are read without a rule. */
export const evidenceHeaders: ReadonlySet<string> = new Set([
  ...[...serverHeaders, ...hopHeaders].map(({ name }) => name.toLowerCase()),
  ...requestIdHeaders,
  'age',
]);

export function isReadByRule(lowerCaseName: string, rules: readonly NameRule[]): boolean {
  return rules.some((rule) => rule.from === 'header' && rule.name.toLowerCase() === lowerCaseName);
}

/** Sees each value as `maskHeaders` would leave it, so that a stored response reads the same as a live one. */
export function collectFields(headers: readonly Header[], rules: readonly NameRule[]): Fields {
  const fields = new Map<string, string>();
  for (const header of headers) {
    const name = header.name.toLowerCase();
    const isEvidence = evidenceHeaders.has(name);
    if (!isEvidence && (rules.length === 0 || !isReadByRule(name, rules))) continue;
    const value = printable(isEvidence ? header.value : maskValue(name, header.value)).trim();
    const earlier = fields.get(name);
    if (value === '' || (earlier?.length ?? 0) >= maxHeaderLength) continue;
    fields.set(name, truncate(earlier === undefined ? value : `${earlier}, ${value}`, maxHeaderLength));
  }
  // Bunny names its edge in a header that is otherwise not read.
  if (fields.has('cdn-cache') && !fields.has('server')) fields.set('server', printable(headerValue(headers, 'server')));
  return fields;
}
