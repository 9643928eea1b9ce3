import { keptPath } from '../../http/addresses.js';
import { quantile } from '../../text/collections.js';
import { kindOfPath, type Step, wordsOfQuery } from '../contrast/steps.js';
import { isCancellation, type RequestDetails } from '../events/quirks.js';
import type { TabHistory } from '../history/facts.js';
import type { PageRequest } from '../requests/request-log.js';

// The browser reports a page's time limit, a search box's next key and the end of a long poll all as a cancellation.

/** A page that drops a call sooner than this has changed its mind. Timers run a little early by the browser's stamps. */
export const minWaitMilliseconds = 1900;
const minWaitIfUnsureMilliseconds = 2900;
/** People stop a page that is merely slow, so a page has hung only after this long. */
const minPageMilliseconds = 10_000;
/** A page's calls are cancelled about this near to a navigation. */
const leavingMilliseconds = 1000;

const heldOpenPath =
  /(?:[/_.-](?:(?:long-?)?poll(?:ing)?|stream|sse|events|subscribe|watch|listen|wait|cometd?|uploads?)|\/(?:socket\.io|sockjs|signalr|message-bus))(?:[/.?]|$)|[?&](?:transport|watch|wait|feed)=/i;

/** Whether an address says that its server takes as long as it likes: a long poll, a stream or an upload. */
export function isHeldOpen(url: string): boolean {
  return heldOpenPath.test(url.slice(url.indexOf('/', 'https://'.length)));
}

interface DroppedCall extends Pick<PageRequest, 'method' | 'path'> {
  milliseconds: number;
  url: string;
  /** Where the page asked for the same path again as it dropped this call. */
  nextUrl?: string;
}

/** The call that an event is the cancellation of, if its page had waited long enough to have given up on it. */
export function droppedCall(details: RequestDetails, path: string): DroppedCall | undefined {
  const { error, type, statusCode, wait: milliseconds, url, method } = details;
  const isDropped = isCancellation(error) && type === 'xmlhttprequest' && statusCode === undefined;
  if (!isDropped || typeof milliseconds !== 'number' || milliseconds < minWaitMilliseconds) return undefined;
  return { url, method, path: keptPath(path), milliseconds };
}

/** Whether a call that its page dropped had hung, going by how long the host's earlier answers took. */
export function hadHung(call: DroppedCall, steps: readonly Step[]): boolean {
  const { url, milliseconds, nextUrl } = call;
  if (isHeldOpen(url) || milliseconds < minWaitMilliseconds) return false;
  const isReplaced = nextUrl !== undefined;
  // A search box has had another key.
  if (isReplaced && wordsOfQuery(nextUrl) !== wordsOfQuery(url)) return false;
  const usual = usualTime(call, steps);
  const isLong = milliseconds >= minWaitIfUnsureMilliseconds;
  // A long poll that is dropped is asked again at once.
  return usual === undefined ? isLong && !isReplaced : (isLong || !isReplaced) && milliseconds > 2 * usual;
}

/** How long three in four of the answers to this kind of request took at most. */
export function usualTime({ method, path }: Pick<Step, 'method' | 'path'>, steps: readonly Step[]): number | undefined {
  const like = steps.filter((step) => step.method === method && kindOfPath(step.path) === kindOfPath(path));
  const times = like.flatMap(({ milliseconds }) => milliseconds ?? []);
  return times.length > 0 ? quantile(times, 0.75) : undefined;
}

/** Whether this is the end of a page's own request, which the user gave up on. */
export function isHungPage({ type, error, statusCode, wait }: RequestDetails): boolean {
  const isDropped = type === 'main_frame' && isCancellation(error) && statusCode === undefined;
  return isDropped && typeof wait === 'number' && wait >= minPageMilliseconds;
}

/** Whether the tab was on its way to another page, or another address within its page, at this time. */
export function wasLeaving(history: TabHistory, time: number): boolean {
  return history.some(
    (fact) => (fact.inDocument === undefined || fact.kind === 'pushed') && fact.time > time - leavingMilliseconds,
  );
}
