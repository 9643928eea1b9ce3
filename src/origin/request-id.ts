import { splitList } from './header-lists.js';
import { headerValues } from './headers.js';
import { maskValue } from './mask-value.js';
import type { Header } from './types.js';

/** What finds a request in the logs. */
export interface RequestId {
  value: string;
  /** The header, in its usual spelling. */
  source: string;
}

/** W3C Trace Context: a version, the trace, a span and flags. */
const traceContext = String.raw`(?!ff)[\da-f]{2}-([\da-f]{32})-[\da-f]{16}-[\da-f]{2}\b`;
const opaque = /^"?([\w.:=+/|@*{}~-]{1,200})"?$/;

/** The first group of each pattern is the id. A trace comes first since it covers every tier, and an edge's id last. */
const idHeaders: [source: string, pattern: RegExp][] = [
  ['Server-Timing', new RegExp(String.raw`^trace(?:parent)?\s*;(?:.*;)?\s*desc\s*=\s*"?${traceContext}`, 'i')],
  ['traceresponse', new RegExp(`^${traceContext}`, 'i')],
  ['traceparent', new RegExp(`^${traceContext}`, 'i')],
  ['X-Cloud-Trace-Context', /^([\da-f]{32})(?:$|[/;])/i],
  ['X-B3-TraceId', /^((?:[\da-f]{16}){1,2})$/i],
  ['X-Amzn-Trace-Id', /(?:^|;)\s*Root=(1-[\da-f]{8}-[\da-f]{24})\s*(?:$|;)/i],
  ...[
    ...['X-Trace-Id', 'X-Request-Id', 'Request-Id', 'X-Correlation-Id', 'X-AREQUESTID', 'X-GitHub-Request-Id'],
    ...['X-Amzn-RequestId', 'X-Amz-Request-Id', 'X-Ms-Request-Id', 'Fly-Request-Id', 'X-Vercel-Id'],
    ...['CF-Ray', 'X-Amz-Cf-Id', 'X-Azure-Ref'],
  ].map((source): [string, RegExp] => [source, opaque]),
];

/** What a server writes when it has no id to give. */
const placeholder = /^(?:(?:1-0{8}-)?[0-]+|null|none|undefined|unknown)$/i;

export function readRequestId(headers: readonly Header[]): RequestId | undefined {
  for (const [source, pattern] of idHeaders) {
    const name = source.toLowerCase();
    // Firefox joins a header that was sent twice, so both forms are read as a list.
    for (const member of headerValues(headers, name).flatMap(splitList)) {
      const value = pattern.exec(member)?.[1];
      if (value !== undefined && !placeholder.test(value) && maskValue(name, value) === value) return { value, source };
    }
  }
  return undefined;
}
