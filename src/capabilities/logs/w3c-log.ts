import { type LogRecord, namesAgent, restoreSpaces, withLoggedAgent } from './fields.js';

/** What the `#Fields:` line of a W3C log says about the rows after it. */
export interface Columns {
  count: number;
  /** -1 where the log leaves the User-Agent out. */
  agent: number;
}

const directive = /^#(?:Software|Version|Date|Start-Date|End-Date|Remark|Fields)\s*:/i;
const startsWithDate = /^\d{4}-\d\d-\d\d\s/;

export function isDirective(line: string): boolean {
  return directive.test(line);
}

export function readColumns(line: string): Columns | undefined {
  const names = /^#Fields\s*:\s*(.*)/is.exec(line)?.[1]?.split(/\s+/);
  return names && { count: names.length, agent: names.findIndex(namesAgent) };
}

/** Gives nothing for a line that is not a row of this log. */
export function readRow(line: string, columns: Columns): LogRecord | undefined {
  const fields = splitRow(line, columns);
  if (fields.length !== columns.count) {
    const warning = `the row has ${fields.length} fields, but the #Fields line names ${columns.count}`;
    return startsWithDate.test(line) ? { warning } : undefined;
  }
  const field = fields[columns.agent];
  if (field === undefined) return { warning: 'the #Fields line has no cs(User-Agent): turn that field on in the log' };
  const quoted = /^"(.*)"$/s.exec(field)?.[1];
  return withLoggedAgent(restoreSpaces(quoted?.replaceAll('""', '"') ?? field));
}

/** IIS parts its fields with spaces and CloudFront with tabs. Some servers put fields in quotes. */
function splitRow(line: string, { count }: Columns): string[] {
  const fields = line.split(line.includes('\t') ? '\t' : ' ');
  return fields.length === count ? fields : (line.match(/"(?:[^"]|"")*"(?!\S)|\S+/g) ?? []);
}

/** IIS always has these in this order: s-port, cs-username, c-ip, cs-version if it is on, and the agent. */
const beforeAgent = / \d{1,5} \S+ (?:\d+\.\d+\.\d+\.\d+|[\da-f]*:[\da-f]*:\S*) (?:HTTP\/[\d.]+ )?(\S+) /i;
const iisRowStart = /(?:^|:)\d{4}-\d\d-\d\d \d\d:\d\d:\d\d /;
/** A status, a referrer or a cookie stands there when the agent is not logged. */
const otherField = /^(?:\d+$|https?:\/\/|[\w.-]+=|HTTP\/)/;

/** Reads a row of an IIS log that `grep`, `tail` or a copy has parted from its `#Fields:` line. */
export function readLoneRow(line: string): LogRecord | undefined {
  if (!iisRowStart.test(line)) return undefined;
  const field = beforeAgent.exec(line)?.[1];
  return field === undefined || otherField.test(field) ? undefined : withLoggedAgent(restoreSpaces(field));
}
