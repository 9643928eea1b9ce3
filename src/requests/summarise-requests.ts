import type { PageRequest, RequestGroup, RequestLog } from './request-log.js';

export interface HostRequests {
  host: string;
  own: boolean;
  count: number;
  groups: RequestGroup[];
}

/** The page's own host first, then the rest of its site, then third parties; within each, the busiest first. */
export function groupByHost(log: RequestLog, pageHost: string): HostRequests[] {
  const hosts = new Map<string, HostRequests>();
  for (const group of log.groups.toSorted((a, b) => b.count - a.count)) {
    const host = hosts.get(group.host) ?? { host: group.host, own: group.own, count: 0, groups: [] };
    host.count += group.count;
    host.groups.push(group);
    hosts.set(group.host, host);
  }
  const rank = ({ host, own }: HostRequests): number => (host === pageHost ? 0 : own ? 1 : 2);
  return [...hosts.values()].sort((a, b) => rank(a) - rank(b) || b.count - a.count);
}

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
