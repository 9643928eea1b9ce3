import type { PageRequest, RequestLog } from './request-log.js';

export interface OwnFailure {
  host: string;
  server: string;
  request: PageRequest;
  /** How many such failures the page has had. */
  count: number;
}

/** The latest of the site's own requests that failed on a named server. */
export function lastOwnFailure(log: RequestLog): OwnFailure | undefined {
  let last: Omit<OwnFailure, 'count'> | undefined;
  let count = 0;
  for (const { own, host, server, failed, failures } of log.groups) {
    const request = failures.at(-1);
    if (!own || server === undefined || !request) continue;
    count += failed;
    if (!last || request.time >= last.request.time) last = { host, server, request };
  }
  return last && { ...last, count };
}
