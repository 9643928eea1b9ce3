import { headerValues, splitList, type Header } from './headers.js';
import { maskValue } from './secrets.js';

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
export const idHeaders: readonly { name: string; pattern: RegExp }[] = [
  {
    name: 'Server-Timing',
    pattern: new RegExp(String.raw`^trace(?:parent)?\s*;(?:.*;)?\s*desc\s*=\s*"?${traceContext}`, 'i'),
  },
  { name: 'traceresponse', pattern: new RegExp(`^${traceContext}`, 'i') },
  { name: 'traceparent', pattern: new RegExp(`^${traceContext}`, 'i') },
  { name: 'X-Cloud-Trace-Context', pattern: /^([\da-f]{32})(?:$|[/;])/i },
  { name: 'X-B3-TraceId', pattern: /^((?:[\da-f]{16}){1,2})$/i },
  { name: 'X-Amzn-Trace-Id', pattern: /(?:^|;)\s*Root=(1-[\da-f]{8}-[\da-f]{24})\s*(?:$|;)/i },
  ...[
    ...['X-Trace-Id', 'X-Request-Id', 'Request-Id', 'X-Correlation-Id', 'X-AREQUESTID', 'X-GitHub-Request-Id'],
    ...['X-Amzn-RequestId', 'X-Amz-Request-Id', 'X-Ms-Request-Id', 'Fly-Request-Id', 'X-Vercel-Id'],
    ...['CF-Ray', 'X-Amz-Cf-Id', 'X-Azure-Ref'],
  ].map((name) => ({ name, pattern: opaque })),
];

/** Cloudflare's header ends in the data centre, which its logs leave out. */
export function idInLogs({ value, source }: RequestId): string {
  return source === 'CF-Ray' ? value.replace(/-[a-z]{3}$/i, '') : value;
}

/** What a server writes when it has no id to give. */
const placeholder = /^(?:(?:1-0{8}-)?[0-]+|null|none|undefined|unknown)$/i;

export function readRequestId(headers: readonly Header[]): RequestId | undefined {
  for (const { name: source, pattern } of idHeaders) {
    const name = source.toLowerCase();
    // Firefox joins a header that was sent twice, so both forms are read as a list.
    // Shown by browser-quirks.test.ts: "a header that was sent twice".
    for (const member of headerValues(headers, name).flatMap(splitList)) {
      const value = pattern.exec(member)?.[1];
      if (value !== undefined && !placeholder.test(value) && maskValue(name, value) === value) return { value, source };
    }
  }
  return undefined;
}
