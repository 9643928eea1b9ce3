import QuickLRU from 'quick-lru';
import { isReusable, looksCached } from '../../http/caching.js';
import { headerList } from '../../http/headers.js';
import { isRedirect } from '../../http/responses.js';
import type { Clock } from '../clock.js';
import {
  type BrowserName,
  corsErrors,
  headersTellOfCache,
  isCancellation,
  isCrossOrigin,
  isHandover,
  isWithheldSilently,
  type RequestDetails,
} from './quirks.js';
import type { RequestStep } from './to-fact.js';

/** A request at its latest step, with what came before it. */
export interface Exchange {
  step: RequestStep;
  /** The browser's event for this step. */
  details: RequestDetails;
  /** The request as it went out, which is heard for pages and on some hosts. */
  sent?: RequestDetails;
  /** Oldest first. */
  redirects: readonly Exchange[];
}

interface HeardResponse {
  details: RequestDetails;
  /** It has not been passed on, because a further event is expected. */
  isHeld: boolean;
  /** Its request, for an error that follows the response. */
  sent?: RequestDetails;
  /** Its failure has been passed on. Firefox may go on to report an error for the address that it did not follow. */
  hasFailed?: boolean;
}

/** The hosts on which `onResponseStarted` is listened for as well as `onHeadersReceived`. */
export interface StartEvents {
  areHeard(request: RequestDetails): boolean;
  hear(request: RequestDetails): void;
}

const rememberedResponses = 300;
const maxInFlight = 1000;
/** `onResponseStarted` follows at once, unless the browser had not yet taken in its listener. */
const startMilliseconds = 1000;
const refusalMilliseconds = 1000;
/** A refused preflight fails its request at once. */
const preflightMilliseconds = 2000;

/**
 * Joins either browser's events into exchanges, with one `responded` step for each response, also a blocked one.
 * A `failed` step carries the status and headers of the response that it is about, which the browsers leave out.
 */
export class ExchangeTracker {
  readonly #inFlight = new QuickLRU<string, Pick<Exchange, 'sent' | 'redirects'>>({ maxSize: maxInFlight });
  readonly #byId = new QuickLRU<string, HeardResponse>({ maxSize: rememberedResponses });
  readonly #earlyStandIns = new QuickLRU<string, RequestDetails>({ maxSize: rememberedResponses });
  readonly #reusableByUrl = new QuickLRU<string, RequestDetails>({ maxSize: rememberedResponses });

  constructor(
    private readonly browser: BrowserName,
    private readonly clock: Clock,
    private readonly pass: (exchange: Exchange) => void,
    private readonly starts: StartEvents,
  ) {}

  /** A step that needs no evening out between the browsers. */
  onStep(step: RequestStep, details: RequestDetails): void {
    const { requestId } = details;
    const before = this.#inFlight.peek(requestId);
    const { sent, redirects = [] } = before ?? {};
    const exchange = { step, details, sent, redirects };
    if (step === 'sent') this.#inFlight.set(requestId, { sent: details, redirects });
    else if (step === 'redirected') this.#inFlight.set(requestId, { redirects: [...redirects, exchange] });
    else if (before) this.#inFlight.delete(requestId);
    this.pass(exchange);
  }

  /** `onHeadersReceived`, for the kinds of request that are read from it. */
  onHeaders(details: RequestDetails): void {
    const isExact = headersTellOfCache(this.browser);
    // Firefox reports a 304, and then the stored response.
    // Shown by failures.test.ts: "fonts, beacons, redirects, sign-ins and cached copies are no failures".
    if (isExact && details.statusCode === 304) return;
    const heard = this.#remember(details, true);
    if (isFollowed(details)) return;
    if (isExact) {
      this.#release(heard);
      return;
    }

    const challenge = challengeOf(details);
    if (challenge === undefined && !this.starts.areHeard(details)) {
      this.#release(heard);
      return;
    }
    // Chromium reports what follows a sign-in only as it starts. A challenge that it may have answered is no failure.
    // Shown by failures.test.ts: "fonts, beacons, redirects, sign-ins and cached copies are no failures".
    if (challenge !== undefined) this.starts.hear(details);
    const mayStand = challenge === undefined || (/basic|digest/i.test(challenge) && isCrossOrigin(details));
    if (mayStand) this.clock.after(startMilliseconds, () => this.#release(heard));
  }

  /** `onResponseStarted`, after `onHeaders` for the same request. */
  onStartAfterHeaders(details: RequestDetails): void {
    const heard = this.#byId.peek(details.requestId);
    if (heard && challengeOf(heard.details) !== undefined) {
      heard.isHeld = false;
      this.#release(this.#remember(details, true));
    } else if (heard?.isHeld) {
      // By now the browser has hidden the headers of what was fetched without CORS.
      // Shown by browser-quirks.test.ts: "the headers of a fetch without CORS".
      heard.details = { ...details, responseHeaders: heard.details.responseHeaders, wait: heard.details.wait };
      this.#release(heard);
    }
  }

  /** `onResponseStarted`, for the kinds of request that are read from it. */
  onStart(details: RequestDetails): void {
    if (details.type === 'main_frame') {
      this.onStep('responded', details);
      return;
    }
    const earlier = this.#byId.peek(details.requestId);
    // Firefox starts an empty response in place of a redirect that CORS forbids.
    // Shown by failures.test.ts: "a response that the browser blocks keeps its server and status".
    if (details.statusCode === 0 && details.tabId >= 0) {
      if (earlier) this.#fail(earlier, corsErrors.firefox, details);
      else this.#earlyStandIns.set(details.requestId, details);
      return;
    }

    const heard = this.#remember(details, true);
    this.#release(heard);
    if (isWithheldSilently(this.browser, details, heard.sent)) this.#fail(heard, corsErrors.firefox, details);
  }

  onRedirect(details: RequestDetails): void {
    const { requestId, type, redirectUrl } = details;
    const sent = this.#inFlight.peek(requestId)?.sent;
    this.#byId.delete(requestId);
    this.onStep('redirected', details);
    if (!headersTellOfCache(this.browser) || type === 'main_frame' || isHandover(details)) return;

    const heard = Object.assign(this.#remember(details, false), { sent });
    // After a wake, Firefox delivers every response before any redirect.
    // Shown by failures.test.ts: "a blocked response that wakes the background is named".
    const standIn = this.#earlyStandIns.peek(requestId);
    if (standIn && standIn.url === redirectUrl) this.#fail(heard, corsErrors.firefox, standIn);
  }

  onError(details: RequestDetails): void {
    const { requestId, url, method, error = '' } = details;
    const own = this.#byId.peek(requestId);
    if (own?.hasFailed) return;
    const isInterim = own && (isFollowed(own.details) || challengeOf(own.details) !== undefined);
    const isAboutOwn = own?.details.url === url && !(isInterim && isCancellation(error));
    if (isAboutOwn && endsStream(own.details, details)) {
      this.#release(own);
      return;
    }
    const heard = isAboutOwn ? own : this.#takeFailedPreflight(details);
    if (heard) {
      this.#fail(heard, error, details);
      return;
    }
    if (method === 'OPTIONS') this.#remember(details, false);
    this.onStep('failed', details);
  }

  /** A preflight has an id of its own, and the request that it stopped never reached a server. */
  #takeFailedPreflight({ url, tabId, method, error, timeStamp }: RequestDetails): HeardResponse | undefined {
    if (method === 'OPTIONS') return undefined;
    const preflight = Array.from(this.#byId.entriesDescending(), ([, heard]) => heard).find(
      ({ details }) => details.method === 'OPTIONS' && details.url === url && details.tabId === tabId,
    );
    if (!preflight || timeStamp - preflight.details.timeStamp > preflightMilliseconds) return undefined;
    if (error !== corsErrors[this.browser] && preflight.details.error === undefined) return undefined;
    this.#byId.delete(preflight.details.requestId);
    return preflight;
  }

  #fail(heard: HeardResponse, error: string, { timeStamp }: RequestDetails): void {
    this.#release(heard);
    heard.hasFailed = true;
    const { details, sent } = heard;
    this.#inFlight.delete(details.requestId);
    this.pass({ step: 'failed', details: { ...details, error, timeStamp }, sent, redirects: [] });
  }

  #release(heard: HeardResponse): void {
    if (!heard.isHeld) return;
    heard.isHeld = false;
    heard.sent = this.#inFlight.peek(heard.details.requestId)?.sent;
    heard.details.fromCache ??= this.#judgeCache(heard.details);
    this.onStep('responded', heard.details);
  }

  #judgeCache(details: RequestDetails): boolean {
    if (!isReusable(details)) return false;
    const earlier = this.#reusableByUrl.get(details.url);
    this.#reusableByUrl.set(details.url, details);
    return looksCached(details, earlier);
  }

  #remember(details: RequestDetails, isHeld: boolean): HeardResponse {
    const heard = { details, isHeld };
    this.#byId.set(details.requestId, heard);
    return heard;
  }
}

function isFollowed({ statusCode, method, responseHeaders }: RequestDetails): boolean {
  // A preflight is never redirected.
  return isRedirect(statusCode) && method !== 'OPTIONS' && headerList(responseHeaders, 'location') !== '';
}

/**
 * Whether an error is only the end of a stream. An event stream is made to be cut and taken up again. And Chromium
 * reports a page that stops reading a response as it does a refusal under CORS, which comes at once.
 * Shown by health.test.ts: "a search box, long polls, a stream".
 */
function endsStream(response: RequestDetails, { error, timeStamp }: RequestDetails): boolean {
  if (response.statusCode !== 200 || response.type !== 'xmlhttprequest') return false;
  if (error !== corsErrors.chrome)
    return /^text\/event-stream/i.test(headerList(response.responseHeaders, 'content-type'));
  return !isCrossOrigin(response) || timeStamp - response.timeStamp > refusalMilliseconds;
}

/** The way of signing in that a response asks for, if the browser knows it and may so repeat the request. */
function challengeOf(details: RequestDetails): string | undefined {
  if (details.statusCode === 407) return 'proxy';
  if (details.statusCode !== 401) return undefined;
  const offered = headerList(details.responseHeaders, 'www-authenticate');
  return (/\b(?:negotiate|ntlm)\b/i.exec(offered) ?? /(?:^|[,\n]\s*)(?:basic|digest)\b/i.exec(offered))?.[0];
}
