import { isSuccess } from '../../http/responses.js';
import { groupBy, memoise } from '../../text/collections.js';
import type { PageRequest } from '../requests/request-log.js';

/** One answer of a host, with as much as it takes to compare it with others. It holds no cookie's value. */
export interface Step extends Omit<PageRequest, 'id' | 'cached'> {
  /** Absent unless the response proves the name. */
  server?: string;
  /** The header or cookie that gave the name. Names from two sources may be one server's. */
  source?: string;
  /** A checksum that like requests share: the address, and whom the request came from. */
  address: number;
  /** A checksum of the words in its query, which may choose the work that is done. */
  queryWords?: number;
  /** A checksum of the tokens in its query. An earlier answer will have handed them out. */
  token?: number;
  /** Where a redirect leads: a path, or another host with its path. */
  to?: string;
  /** The redirect names this address as the one to come back to, as in `/login?next=/orders`. */
  isPutOff?: true;
  /** The names of the cookies that it changed. One that it deleted starts with `-`. */
  sets?: string[];
  /** It changed only what the site renews with any answer, as Rails and Laravel do their session's cookie. */
  isRenewal?: true;
  /** For a write: the server of the page that sent it. */
  pageServer?: string;
  /** The time to its first byte. */
  milliseconds?: number;
  /** Its address says that it takes as long as the server likes. */
  isHeldOpen?: true;
  /** The server only confirmed the browser's copy, which takes less time. */
  isRevalidated?: true;
  /** By how many seconds its `Date` is ahead of the browser's clock, where that is more than a few. */
  ahead?: number;
}

export function isWrite({ method }: Pick<Step, 'method'>): boolean {
  return method !== 'GET' && method !== 'HEAD';
}

export function isPageOrCall({ type }: Pick<Step, 'type'>): boolean {
  return type === 'main_frame' || type === 'sub_frame' || type === 'xmlhttprequest';
}

/** A query's words can choose the work, as in `?op=sum`. Its numbers mostly choose a record. */
export function wordsOfQuery(url: string): string {
  return /\?(.*)/.exec(url)?.[1]?.replace(/[\w.-]*\d[\w.-]*/g, '') ?? '';
}

/** The same for one kind of address: `/product/100` and `/product/101` are both `/product/#`. */
export const kindOfPath = memoise((path) => path.replace(/[\w-]*\d[\w-]*/g, '#'));

/** The same for requests that ask for the same work, if perhaps on different records. */
export function kindOfWork({ method, path, status, queryWords, isRevalidated }: Step): string {
  return `${method} ${kindOfPath(path)} ${status} ${queryWords} ${isRevalidated}`;
}

/** After a pause this long, anything may have expired. */
export const pauseMilliseconds = 5 * 60_000;

const keptSteps = 200;
const keptPlainCalls = 80;
const keptWritesOfKind = 10;
const maxSteps = 250;
const renewalCount = 3;

/** Changes the list in place. A burst of calls that all went well must not push out a sign-in, or what went wrong. */
export function addStep(steps: Step[], step: Step): void {
  steps.push(step);
  if (step.sets && !deletesCookie(step)) markRenewals(steps, step);
  if (steps.length <= maxSteps) return;
  const isNotable = (other: Step): boolean => (other.status ?? 0) >= 300 || changesCookies(other);
  const notable = new Set(steps.filter(isNotable).map(({ address }) => address));
  // A write may be the sign-out or the deletion that explains a failure, unless the page sends it all the time.
  const writes = groupBy(steps.filter(isWrite), ({ method, path }) => `${method} ${kindOfPath(path)}`);
  const rare = new Set([...writes.values()].filter(({ length }) => length <= keptWritesOfKind).flat());
  const plain = steps.filter((other) => other.type !== 'main_frame' && !notable.has(other.address) && !rare.has(other));
  const dropped = new Set(plain.slice(0, -keptPlainCalls));
  steps.splice(0, steps.length, ...steps.filter((other) => !dropped.has(other)).slice(-keptSteps));
}

function markRenewals(steps: readonly Step[], latest: Step): void {
  const cookies = latest.sets?.join();
  const isLike = ({ sets, status }: Step): boolean => isSuccess(status) && sets?.join() === cookies;
  if (!isLike(latest)) return;
  const isKnown = steps.findLast((step) => step.isRenewal && isLike(step)) !== undefined;
  const like = isKnown ? [latest] : steps.filter(isLike);
  if (isKnown || like.length >= renewalCount) for (const step of like) step.isRenewal = true;
}

export function changesCookies({ sets, isRenewal }: Step): boolean {
  return sets !== undefined && !isRenewal;
}

export function deletesCookie({ sets = [] }: Step): boolean {
  return sets.some((name) => name.startsWith('-'));
}

/** A script or a picture that the application serves passes its check of the session too, and may so end that session. */
export function mayAffectSession(step: Step): boolean {
  return isPageOrCall(step) || deletesCookie(step);
}

/** The server, if its name is sure enough to compare by. Two different names settle the doubt about a header that had shown one value. */
export function comparableServer<Named extends { unconfirmed?: string }>(server: Named | undefined): Named | undefined {
  return (server?.unconfirmed ?? 'oneValue') === 'oneValue' ? server : undefined;
}
