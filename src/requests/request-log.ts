/** One of a page's fetches, frames, assets or WebSockets. */
export interface PageRequest {
  id: string;
  time: number;
  method: string;
  /** Without the query. */
  path: string;
  type: string;
  /** Absent where no response came. */
  status?: number;
  error?: string;
  cached: boolean;
}

export interface Counts {
  count: number;
  failed: number;
}

export interface GroupKey {
  host: string;
  server?: string;
  /** The host belongs to the page's own site. */
  own: boolean;
}

export interface RequestGroup extends GroupKey, Counts {
  cached: number;
  /** The latest of each, oldest first. */
  failures: PageRequest[];
  successes: PageRequest[];
}

export interface RequestLog {
  groups: RequestGroup[];
  /** Requests of hosts and servers past the limit on groups. */
  others: Counts;
  /** A request can get a response and then break, and is still one request. */
  countedIds: string[];
}

export const listedPerGroup = 10;
export const maxGroups = 200;
/** Third parties cannot crowd the site's own servers out. */
const maxGroupsForThirdParties = 100;
const rememberedIds = 200;

export function emptyLog(): RequestLog {
  return { groups: [], others: { count: 0, failed: 0 }, countedIds: [] };
}

export function isFailure({ status = 0, error }: PageRequest): boolean {
  return error !== undefined || status >= 400;
}

/** Runs for every request of every tab, so it changes the log in place. */
export function recordRequest(log: RequestLog, key: GroupKey, request: PageRequest): void {
  if (log.countedIds.includes(request.id)) {
    markBroken(log, request);
    return;
  }
  append(log.countedIds, request.id, rememberedIds);

  const group = groupFor(log, key);
  const counts = group ?? log.others;
  counts.count++;
  if (isFailure(request)) counts.failed++;
  if (!group) return;
  if (request.cached) group.cached++;
  append(isFailure(request) ? group.failures : group.successes, request, listedPerGroup);
}

function markBroken(log: RequestLog, { id, error }: PageRequest): void {
  const group = log.groups.find(({ successes }) => successes.some((request) => request.id === id));
  const answered = group?.successes.find((request) => request.id === id);
  if (error === undefined || !group || !answered) return;
  group.successes = group.successes.filter((request) => request !== answered);
  group.failed++;
  append(group.failures, { ...answered, error }, listedPerGroup);
}

function groupFor(log: RequestLog, { host, server, own }: GroupKey): RequestGroup | undefined {
  const known = log.groups.find((group) => group.server === server && group.host === host);
  if (known || log.groups.length >= (own ? maxGroups : maxGroupsForThirdParties)) return known;
  const group = { host, server, own, count: 0, failed: 0, cached: 0, failures: [], successes: [] };
  log.groups.push(group);
  return group;
}

function append<Item>(list: Item[], item: Item, limit: number): void {
  if (list.push(item) > limit) list.shift();
}
