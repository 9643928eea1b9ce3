import { BoundedMap } from '../bounded-map.js';
import {
  corsErrors,
  headersTellOfCache,
  initiatorOf,
  isCancellation,
  isHandover,
  type BrowserName,
  type RequestDetails,
} from '../events/quirks.js';
import type { RequestStep } from '../events/to-fact.js';
import { headerList, isReusable, looksCached } from './browser-cache.js';

interface Heard {
  details: RequestDetails;
  /** It has not been passed on, because a further event is expected. */
  isHeld: boolean;
}

/** The hosts on which `onResponseStarted` is listened for as well as `onHeadersReceived`. */
export interface StartEvents {
  areHeard(request: RequestDetails): boolean;
  hear(request: RequestDetails): void;
}

const rememberedResponses = 300;
/** `onResponseStarted` follows at once, unless the browser had not yet taken in its listener. */
const startMilliseconds = 1000;
/** A refused preflight fails its request at once. */
const preflightMilliseconds = 2000;

/**
 * Turns either browser's events into one `responded` step for each response, also one that the browser then blocks.
 * A `failed` step carries the status and headers of the response that it is about, which the browsers leave out.
 */
export class ResponseTracker {
  readonly #byId = new BoundedMap<Heard>(rememberedResponses);
  readonly #reusableByUrl = new BoundedMap<RequestDetails>(rememberedResponses);

  constructor(
    private readonly browser: BrowserName,
    private readonly pass: (step: RequestStep, details: RequestDetails) => void,
    private readonly starts: StartEvents,
  ) {}

  /** `onHeadersReceived`, for the kinds of request that are read from it. */
  onHeaders(details: RequestDetails): void {
    const isExact = headersTellOfCache(this.browser);
    // Firefox reports a 304, and then the stored response.
    if (isExact && details.statusCode === 304) return;
    const heard = this.#remember(details, true);
    if (isRedirect(details)) return;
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
    if (challenge !== undefined) this.starts.hear(details);
    const mayStand = challenge === undefined || (/basic|digest/i.test(challenge) && isCrossOrigin(details));
    if (mayStand) setTimeout(() => this.#release(heard), startMilliseconds);
  }

  /** `onResponseStarted`, after `onHeaders` for the same request. */
  onStartAfterHeaders(details: RequestDetails): void {
    const heard = this.#byId.get(details.requestId);
    if (heard && challengeOf(heard.details) !== undefined) {
      heard.isHeld = false;
      this.#release(this.#remember(details, true));
    } else if (heard?.isHeld) {
      // By now the browser has hidden the headers of what was fetched without CORS.
      heard.details = { ...details, responseHeaders: heard.details.responseHeaders };
      this.#release(heard);
    }
  }

  /** `onResponseStarted`, for the kinds of request that are read from it. */
  onStart(details: RequestDetails): void {
    if (details.type === 'main_frame') {
      this.pass('responded', details);
      return;
    }
    const earlier = this.#byId.get(details.requestId);
    // Firefox starts an empty response in place of a redirect that CORS forbids.
    if (details.statusCode === 0 && earlier && details.tabId >= 0) {
      this.#fail(earlier, corsErrors.firefox, details);
      return;
    }

    this.#release(this.#remember(details, true));
  }

  onRedirect(details: RequestDetails): void {
    if (headersTellOfCache(this.browser) && details.type !== 'main_frame' && !isHandover(details)) {
      this.#remember(details, true);
    } else {
      this.#byId.delete(details.requestId);
    }
    this.pass('redirected', details);
  }

  onError(details: RequestDetails): void {
    const { requestId, url, method, error = '' } = details;
    const own = this.#byId.get(requestId);
    const isInterim = own && (isRedirect(own.details) || challengeOf(own.details) !== undefined);
    const isAboutOwn = own?.details.url === url && !(isInterim && isCancellation(error));
    const heard = isAboutOwn ? own : this.#takeFailedPreflight(details);
    if (heard) {
      this.#fail(heard, error, details);
      return;
    }
    if (method === 'OPTIONS') this.#remember(details, false);
    this.pass('failed', details);
  }

  /** A preflight has an id of its own, and the request that it stopped never reached a server. */
  #takeFailedPreflight({ url, tabId, method, error, timeStamp }: RequestDetails): Heard | undefined {
    if (method === 'OPTIONS') return undefined;
    const preflight = [...this.#byId.values()].findLast(
      ({ details }) => details.method === 'OPTIONS' && details.url === url && details.tabId === tabId,
    );
    if (!preflight || timeStamp - preflight.details.timeStamp > preflightMilliseconds) return undefined;
    if (error !== corsErrors[this.browser] && preflight.details.error === undefined) return undefined;
    this.#byId.delete(preflight.details.requestId);
    return preflight;
  }

  #fail(heard: Heard, error: string, { timeStamp }: RequestDetails): void {
    this.#release(heard);
    this.pass('failed', { ...heard.details, error, timeStamp });
  }

  #release(heard: Heard): void {
    if (!heard.isHeld) return;
    heard.isHeld = false;
    heard.details.fromCache ??= this.#judgeCache(heard.details);
    this.pass('responded', heard.details);
  }

  #judgeCache(details: RequestDetails): boolean {
    if (!isReusable(details)) return false;
    const earlier = this.#reusableByUrl.get(details.url);
    this.#reusableByUrl.set(details.url, details);
    return looksCached(details, earlier);
  }

  #remember(details: RequestDetails, isHeld: boolean): Heard {
    const heard = { details, isHeld };
    this.#byId.set(details.requestId, heard);
    return heard;
  }
}

function isRedirect(details: RequestDetails): boolean {
  const { statusCode = 0, method } = details;
  // A preflight is never redirected.
  const redirects = statusCode > 300 && statusCode < 400 && statusCode !== 304 && method !== 'OPTIONS';
  return redirects && headerList(details, 'location') !== '';
}

export function isCrossOrigin(details: RequestDetails): boolean {
  const page = /^https?:\/\/[^/]+/.exec(initiatorOf(details))?.[0];
  return page !== undefined && !details.url.startsWith(`${page}/`);
}

/** The way of signing in that a response asks for, if the browser knows it and may so repeat the request. */
function challengeOf(details: RequestDetails): string | undefined {
  if (details.statusCode === 407) return 'proxy';
  if (details.statusCode !== 401) return undefined;
  const offered = headerList(details, 'www-authenticate');
  return (/\b(?:negotiate|ntlm)\b/i.exec(offered) ?? /(?:^|[,\n]\s*)(?:basic|digest)\b/i.exec(offered))?.[0];
}
