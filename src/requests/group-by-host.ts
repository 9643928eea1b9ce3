import type { RequestGroup, RequestLog } from './request-log.js';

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
