import type { RequestId } from '../../http/request-id.js';
import { isNotFound } from '../../http/responses.js';
import type { Naming, Server } from '../../origin/types.js';
import { pushBounded } from '../../text/collections.js';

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
  /** Why the page could not use the response: it is HTML in place of a script or style sheet, or CORS forbids it. */
  fault?: 'html' | 'cors';
  /** The page gave up on it after this many milliseconds without a response. */
  waited?: number;
  /** The server that a proxy last tried, where it then sent an error of its own. */
  tried?: string;
  /** For one without a response: the server that its affinity cookie leads to. */
  pinnedTo?: string;
  cached: boolean;
  /** The shared cache that kept a failure. Absent where it was the browser's own. */
  keptBy?: Naming['replayed'];
  /** When a cached failure was made, where its headers tell. */
  madeAt?: number;
  /** Present where the response did not prove its server's name. */
  doubt?: Pick<Server, 'source' | 'unconfirmed'>;
  /** Kept for a failure. */
  requestId?: RequestId;
  /** The whole address, kept for a check of one of the site's own GETs. It is never shown. */
  url?: string;
  /** Beside `url`: how the page made the request. */
  sentWith?: { accept?: string; origin?: string; hasCookies: boolean };
  /** The query of one of the site's own failures, with its secrets masked. */
  query?: string;
}

export interface Counts {
  count: number;
  failed: number;
}

export interface GroupKey {
  host: string;
  server?: string;
  /** In place of `server`, for the requests on which a proxy tried this server in vain. */
  tried?: string;
  /** The host belongs to the page's own site. */
  own: boolean;
  /** The scheme and the host. */
  origin: string;
}

export interface RequestGroup extends GroupKey, Counts {
  cached: number;
  /** The latest of each, oldest first. A graver failure outlasts a lesser one. */
  failures: PageRequest[];
  successes: PageRequest[];
}

/** A request, with where it went. */
export interface RequestToServer {
  origin: string;
  server?: string;
  request: PageRequest;
}

/** A call of the page to its own site that a named server answered. */
export interface Call extends RequestToServer {
  server: string;
  namedBy: Pick<Server, 'from' | 'source' | 'byRule'>;
}

export interface RequestLog {
  groups: RequestGroup[];
  /** Requests of hosts and servers past the limit on groups. */
  others: Counts;
  /** A request can get a response and then break, and is still one request. */
  countedIds: (number | string)[];
  latestCall?: Call;
  builds: BuildSample[];
  /** The addresses of the site's own files that the page loaded, for a survey to check. They are never shown. */
  files?: string[];
}

export const listedPerGroup = 10;
export const maxGroups = 200;
/** Third parties cannot crowd the site's own servers out. */
const maxGroupsForThirdParties = 100;
const rememberedIds = 200;

export function emptyLog(): RequestLog {
  return { groups: [], others: { count: 0, failed: 0 }, countedIds: [], builds: [] };
}

export function isFailure({ status = 0, error, fault }: PageRequest): boolean {
  return error !== undefined || fault !== undefined || status >= 400;
}

export const gravities = { routine: 1, refused: 2, broken: 3, serverFault: 4 };

/** How much a failure says about the farm. */
export function gravityOf(request: PageRequest): number {
  const { status, waited } = request;
  if (waited !== undefined || (status ?? 0) >= 500) return gravities.serverFault;
  if (status === 401 || status === 403) return gravities.routine;
  const isBroken = status === undefined || (status < 400 && request.fault !== 'cors');
  return isBroken || (isCode(request) && isNotFound(status)) ? gravities.broken : gravities.refused;
}

/** The gravity of a group's gravest listed failure, or 0. */
export function gravityOfGroup({ failures }: RequestGroup): number {
  return Math.max(0, ...failures.map(gravityOf));
}

/** Runs for every request of every tab, so it changes the log in place. Says whether any failure came or went. */
export function recordRequest(log: RequestLog, key: GroupKey, request: PageRequest): boolean {
  // Numbers are far quicker to look through, and nearly every id is one.
  const id = Number(request.id) || request.id;
  if (log.countedIds.includes(id)) return amend(log, key, request);
  pushBounded(log.countedIds, id, rememberedIds);
  add(log, key, request);
  return isFailure(request);
}

const maxFiles = 200;

export function recordFile(log: RequestLog, url: string): void {
  log.files ??= [];
  if (log.files.length < maxFiles && !log.files.includes(url)) log.files.push(url);
}

/** Notes the latest call, and says whether its server would be shown differently from the one before. */
export function recordCall(log: RequestLog, call: Call): boolean {
  const before = log.latestCall;
  if (before && before.request.time > call.request.time) return false;
  log.latestCall = call;
  return (
    before?.server !== call.server ||
    before.origin !== call.origin ||
    before.namedBy.from !== call.namedBy.from ||
    before.request.doubt?.unconfirmed !== call.request.doubt?.unconfirmed
  );
}

function add(log: RequestLog, key: GroupKey, request: PageRequest): void {
  const group = groupFor(log, key, request);
  const counts = group ?? log.others;
  counts.count++;
  if (isFailure(request)) counts.failed++;
  if (!group) return;
  if (request.cached) group.cached++;
  if (isFailure(request)) listFailure(group, request);
  else pushBounded(group.successes, request, listedPerGroup);
}

function listFailure({ failures }: RequestGroup, failure: PageRequest): void {
  if (failures.push(failure) <= listedPerGroup) return;
  const earlier = failures.slice(0, -1).map(gravityOf);
  failures.splice(earlier.indexOf(Math.min(...earlier)), 1);
}

/** Takes in more news of a request that was counted: it broke, or was answered anew once the browser had signed in. */
function amend(log: RequestLog, key: GroupKey, news: PageRequest): boolean {
  const isMeant = ({ id }: PageRequest): boolean => id === news.id;
  const group = log.groups.find(({ successes, failures }) => successes.some(isMeant) || failures.some(isMeant));
  const earlier = group && [...group.successes, ...group.failures].find(isMeant);
  if (!group || !earlier) return amendUnlisted(log, key, news);

  if (news.error === undefined) {
    if (earlier.status !== 401 && earlier.status !== 407) return false;
    withdraw(log, group, earlier);
    add(log, key, news);
    return true;
  }
  if (isFailure(earlier)) return false;
  const { error, fault, requestId, url, sentWith, query } = news;
  group.successes = group.successes.filter((request) => request !== earlier);
  group.failed++;
  listFailure(group, { ...earlier, error, fault, requestId, url, sentWith, query });
  return true;
}

/** In a burst, later responses can push a request off its list before its error comes. */
function amendUnlisted(log: RequestLog, key: GroupKey, news: PageRequest): boolean {
  const hadSucceeded = news.status !== undefined && news.status < 400 && news.fault !== 'html';
  if (news.error === undefined || !hadSucceeded) return false;
  const group = findGroup(log, key);
  if (!group || group.failed === group.count) return false;
  group.failed++;
  listFailure(group, news);
  return true;
}

function withdraw(log: RequestLog, group: RequestGroup, failure: PageRequest): void {
  group.failures = group.failures.filter((request) => request !== failure);
  group.failed--;
  if (--group.count === 0) log.groups = log.groups.filter((other) => other !== group);
}

function findGroup(log: RequestLog, { origin, server, tried }: GroupKey): RequestGroup | undefined {
  return log.groups.find((group) => group.server === server && group.origin === origin && group.tried === tried);
}

/** A failure of the site's own takes the healthiest row, and a third party's failure counts for little. */
function makeRoom(log: RequestLog, failure: PageRequest): boolean {
  const worths = log.groups.map((group) => (group.own ? gravityOfGroup(group) : Math.min(group.failed, 1) / 2));
  const least = Math.min(...worths);
  const [dropped] = least <= gravityOf(failure) ? log.groups.splice(worths.indexOf(least), 1) : [];
  log.others.count += dropped?.count ?? 0;
  log.others.failed += dropped?.failed ?? 0;
  return dropped !== undefined;
}

function groupFor(log: RequestLog, key: GroupKey, request: PageRequest): RequestGroup | undefined {
  const known = findGroup(log, key);
  if (known) return known;
  const isFull = log.groups.length >= (key.own ? maxGroups : maxGroupsForThirdParties);
  if (isFull && !(key.own && isFailure(request) && makeRoom(log, request))) return undefined;
  const { host, origin, server, tried, own } = key;
  const group = { host, origin, server, tried, own, count: 0, failed: 0, cached: 0, failures: [], successes: [] };
  log.groups.push(group);
  return group;
}

/** A cached answer says nothing of what the server has now. */
export function isMissingFile(request: PageRequest): boolean {
  const { status, fault, cached } = request;
  return isCode(request) && !cached && (isNotFound(status) || fault === 'html');
}

export function isCode({ type }: Pick<PageRequest, 'type'>): boolean {
  return type === 'script' || type === 'stylesheet';
}

/** The latest live success, or failure, with one build from one server in one area of a host. */
export interface BuildSample extends Build, RequestToServer {}

/** A header that says which build answered. */
export interface Build {
  /** In lower case. */
  header: string;
  value: string;
}
