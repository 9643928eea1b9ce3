import { keptPath } from '../../http/addresses.js';
import { copyTime } from '../../http/caching.js';
import { readRequestId } from '../../http/request-id.js';
import { lastTried } from '../../origin/name-server.js';
import { groupBy, sumOf } from '../../text/collections.js';
import type { PageView } from '../view-page.js';
import { isLive, type ResponseView } from '../view-response.js';
import type { Call, RequestGroup, RequestLog, RequestToServer } from './request-log.js';

export interface HostRequests {
  host: string;
  own: boolean;
  count: number;
  groups: RequestGroup[];
}

/** The page's own host first, then the rest of its site, then third parties; within each, the busiest first. */
export function groupByHost(log: RequestLog, pageHost: string): HostRequests[] {
  const busiestFirst = log.groups.toSorted((a, b) => b.count - a.count);
  const hosts = [...groupBy(busiestFirst, ({ host }) => host)].map(([host, groups]) => ({
    host,
    groups,
    own: groups[0]?.own ?? false,
    count: sumOf(groups, ({ count }) => count),
  }));
  const rank = ({ host, own }: HostRequests): number => (host === pageHost ? 0 : own ? 1 : 2);
  return hosts.sort((a, b) => rank(a) - rank(b) || b.count - a.count);
}

/** The listed failures of the site's own requests, oldest first. A page that `pushState` brought began at `since`. */
export function ownFailures(log: RequestLog | undefined, since = 0): RequestToServer[] {
  return (log?.groups ?? [])
    .flatMap(({ own, origin, server, failures }) =>
      own ? failures.map((request) => ({ origin, server, request })) : [],
    )
    .filter(({ request }) => request.time >= since)
    .sort((a, b) => a.request.time - b.request.time);
}

/** The call whose server stands in for the page's, where the page is known to name none. */
export function standInCall({ noName, since = 0 }: PageView, log: RequestLog | undefined): Call | undefined {
  const namesNone = noName === 'noHeader' || noName === 'onlyHops' || noName === 'serviceWorker';
  return namesNone && log?.latestCall && log.latestCall.request.time >= since ? log.latestCall : undefined;
}

/** A page's own response, in the form of one of its requests. */
export function requestOfPage(response: ResponseView, method: string): RequestToServer {
  const { url, time, status, server, headers, replayed, fromCache } = response;
  const { origin, pathname, search } = new URL(url);
  return {
    origin,
    // A stored failure is the cache's.
    server: isLive(response) ? server?.name : undefined,
    request: {
      ...{ id: '', time, method, status, path: keptPath(pathname), type: 'main_frame', cached: !isLive(response) },
      requestId: readRequestId(headers),
      query: search || undefined,
      keptBy: fromCache ? undefined : replayed,
      madeAt: isLive(response) ? undefined : copyTime(headers, time, fromCache),
      tried: lastTried(response, status),
      doubt: server?.unconfirmed && { source: server.source, unconfirmed: server.unconfirmed },
    },
  };
}
