import QuickLRU from 'quick-lru';
import { pushBounded } from '../../text/collections.js';
import type { Clock } from '../clock.js';
import type { RequestDetails, WaitedTime } from '../events/quirks.js';

interface TimedCall {
  details: RequestDetails;
  /** Its page's calls to the same host that have no response yet, oldest first. */
  line: Set<TimedCall>;
  lineKey: string;
  /** When a connection would have been free for it under HTTP/1. */
  connectedAt?: number;
  spansSleep?: true;
}

/** A call that has had no response so far, as the popup lists it. */
export interface WaitingCall {
  documentId: string;
  host: string;
  method: string;
  path: string;
  since: number;
  origin: string;
  /** A page that is still to come is listed under the document on screen. */
  type: string;
  /** Present once it counts as hung. `isSure` is false where it may be a long poll, whose like has not been answered yet. */
  hang?: { waited: number; isSure: boolean; pinnedTo?: string };
}

const tickMilliseconds = 1000;
/** A tick that comes this late shows that the machine slept. */
const sleepMilliseconds = 2500;
/** A browser gives up by itself after five minutes. */
const maxTickingMilliseconds = 330_000;
const maxCalls = 500;
const rememberedStarts = 50;
const connectionsPerHost = 6;

/** Times calls from their start to their response or error. */
export class WaitingCalls {
  readonly #byId = new Map<string, TimedCall>();
  readonly #lines = new Map<string, Set<TimedCall>>();
  readonly #latestStarts: RequestDetails[] = [];
  /**
   * While the background wakes, Chromium delivers new events before its backlog, and so an end before its start.
   * It takes a page that is making calls without pause, and then only sometimes, so the test plays the orders itself.
   * Shown by unit/page/health.test.ts: "never leaves a finished call waiting".
   */
  readonly #endedAt = new QuickLRU<string, number>({ maxSize: maxCalls });
  /** Undefined while nothing is ticking. */
  #tickedAt: number | undefined;

  /** `show` hears, each second while there are any and once after, of the calls that have waited for a second. */
  constructor(
    private readonly clock: Clock,
    private readonly show: (waiting: RequestDetails[]) => void,
  ) {}

  start(details: RequestDetails): void {
    const { requestId, documentId, url, timeStamp } = details;
    if (this.#byId.has(requestId) || timeStamp < (this.#endedAt.peek(requestId) ?? 0)) return;
    const lineKey = `${documentId} ${url.slice(0, url.indexOf('/', 'https://'.length))}`;
    const line = this.#lines.get(lineKey) ?? new Set();
    const call: TimedCall = {
      details,
      line,
      lineKey,
      connectedAt: line.size < connectionsPerHost ? timeStamp : undefined,
    };
    // The machine may fall asleep between a call's start and our hearing of it, and then no tick would show that.
    if (this.clock.now() - timeStamp >= sleepMilliseconds) call.spansSleep = true;
    this.#noteSleep(timeStamp);
    this.#lines.set(lineKey, line.add(call));
    this.#byId.set(requestId, call);
    const [oldest] = this.#byId.size > maxCalls ? this.#byId.values() : [];
    if (oldest) this.#remove(oldest);
    pushBounded(this.#latestStarts, details, rememberedStarts);
    this.#keepTicking();
  }

  /** Undefined where the call's start was not heard. */
  end(details: RequestDetails): WaitedTime | undefined {
    const { requestId, timeStamp } = details;
    this.#endedAt.set(requestId, Math.max(timeStamp, this.#endedAt.peek(requestId) ?? 0));
    const call = this.#byId.get(requestId);
    if (!call) return undefined;
    this.#noteSleep(timeStamp);
    this.#remove(call);
    this.#keepTicking();

    let place = 0;
    for (const next of call.line.size < connectionsPerHost ? [] : call.line) {
      if (++place < connectionsPerHost) continue;
      next.connectedAt ??= Math.max(timeStamp, next.details.timeStamp);
      break;
    }
    if (call.spansSleep) return 'slept';
    // The time in the browser's own queue is not the server's.
    return Math.round(timeStamp - ((isQueued(details) ? call.connectedAt : undefined) ?? call.details.timeStamp));
  }

  /** The address with which the page asked for the same path again, at about the time of this event. */
  nextUrl({ requestId, documentId, url, timeStamp }: RequestDetails): string | undefined {
    const pathOf = (address: string): string => address.replace(/\?.*/s, '');
    return this.#latestStarts.findLast(
      (other) =>
        other.requestId !== requestId &&
        other.documentId === documentId &&
        Math.abs(other.timeStamp - timeStamp) < tickMilliseconds &&
        pathOf(other.url) === pathOf(url),
    )?.url;
  }

  #remove(call: TimedCall): void {
    this.#byId.delete(call.details.requestId);
    call.line.delete(call);
    if (call.line.size === 0) this.#lines.delete(call.lineKey);
  }

  #noteSleep(now: number): void {
    if (this.#tickedAt === undefined || now - this.#tickedAt < sleepMilliseconds) return;
    this.#tickedAt = now;
    for (const call of this.#byId.values()) call.spansSleep = true;
  }

  #keepTicking(): void {
    if (this.#tickedAt !== undefined) return;
    this.#tickedAt = this.clock.now();
    this.clock.after(tickMilliseconds, () => this.#tick());
  }

  #tick(): void {
    const now = this.clock.now();
    this.#noteSleep(now);
    this.#tickedAt = undefined;
    const awake = [...this.#byId.values()].flatMap(({ details, spansSleep }) => (spansSleep ? [] : details));
    if (awake.some(({ timeStamp }) => now - timeStamp < maxTickingMilliseconds)) this.#keepTicking();
    this.show(awake.filter(({ timeStamp }) => now - timeStamp >= tickMilliseconds));
  }
}

/**
 * Only HTTP/1 has a queue. Chromium calls HTTP/2 by that name too, but without a reason after the status.
 * Shown by browser-quirks.test.ts: "the status line of HTTP/2".
 */
function isQueued({ url, statusLine }: RequestDetails): boolean {
  return statusLine !== undefined && (url.startsWith('http:') || /^HTTP\/1\.\d \d+ \S/.test(statusLine));
}
