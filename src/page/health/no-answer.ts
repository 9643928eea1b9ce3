import { keptPath } from '../../http/addresses.js';
import { quantile } from '../../text/collections.js';
import { isCancellation, type RequestDetails } from '../events/quirks.js';
import type { TabHistory } from '../history/facts.js';
import type { PageRequest } from '../requests/request-log.js';

// The browser reports a page's time limit, a search box's next key and the end of a long poll all as a cancellation.

/** A page that drops a call sooner than this has changed its mind. Timers run a little early by the browser's stamps. */
export const minWaitMilliseconds = 1900;
const minWaitIfUnsureMilliseconds = 2900;
/** Long polls are held for at least about this long. */
const pollMilliseconds = 20_000;
/** A page's calls are cancelled about this near to a navigation. */
const leavingMilliseconds = 1000;

const heldOpenPath =
  /(?:[/_.-](?:(?:long-?)?poll(?:ing)?|stream|sse|events|subscribe|watch|listen|wait|cometd?|uploads?)|\/(?:socket\.io|sockjs|signalr|message-bus))(?:[/.?]|$)|[?&](?:transport|watch|wait|feed)=/i;

/** Whether an address says that its server takes as long as it likes: a long poll, a stream or an upload. */
export function isHeldOpen(url: string): boolean {
  return heldOpenPath.test(url.slice(url.indexOf('/', 'https://'.length)));
}

type Timed = Pick<PageRequest, 'method' | 'path'> & { milliseconds: number };

interface DroppedCall extends Timed {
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

/** Whether a call that its page dropped had hung, going by how long the host's `answers` took. */
export function hadHung({ url, method, path, milliseconds, nextUrl }: DroppedCall, answers: readonly Timed[]): boolean {
  if (isHeldOpen(url) || milliseconds < minWaitMilliseconds) return false;
  const isReplaced = nextUrl !== undefined;
  // A search box has had another key.
  if (isReplaced && wordsOfQuery(nextUrl) !== wordsOfQuery(url)) return false;
  const shape = shapeOf(path);
  const usual = answers.flatMap((answer) =>
    answer.method === method && shapeOf(answer.path) === shape ? answer.milliseconds : [],
  );
  const isLong = milliseconds >= minWaitIfUnsureMilliseconds;
  if (usual.length === 0) return isLong && !isReplaced && milliseconds < pollMilliseconds;
  return (isLong || !isReplaced) && milliseconds > 2 * quantile(usual, 0.75);
}

/** A query's words can choose the work. Its numbers mostly just get past caches. */
export function wordsOfQuery(url: string): string {
  return /\?(.*)/.exec(url)?.[1]?.replace(/[\w.-]*\d[\w.-]*/g, '') ?? '';
}

function shapeOf(path: string): string {
  return path.replace(/[\w-]*\d[\w-]*/g, '#');
}

/** Whether the tab was on its way to another page, or another address within its page, at this time. */
export function wasLeaving(history: TabHistory, time: number): boolean {
  return history.some(
    (fact) => (fact.inDocument === undefined || fact.kind === 'pushed') && fact.time > time - leavingMilliseconds,
  );
}
