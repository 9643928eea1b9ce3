import { documentUrl } from '../../http/addresses.js';
import { headerValue } from '../../http/headers.js';
import { isHtml, isRedirect } from '../../http/responses.js';
import { pushBounded } from '../../text/collections.js';
import type { Fact, Pushed } from '../history/facts.js';
import { fetchedAheadMilliseconds } from '../history/fetched-pages.js';
import type { Exchange } from './exchange-tracker.js';
import { allowsRefresh, isCrossOrigin, type RequestDetails } from './quirks.js';
import { type EventContext, requestFact } from './to-fact.js';

/** A call that was answered with a page. */
interface HtmlCall {
  /** Its redirects, and then the response. */
  hops: Exchange[];
  details: RequestDetails;
  /** The documents whose history has it. */
  givenTo: string[];
  isRefreshed: boolean;
}
const rememberedCalls = 30;
const quietMilliseconds = 1000;
const refreshMilliseconds = 10_000;

/**
 * Remembers the last few calls, by pages and by service workers, that were answered with a page.
 * This hears every call of every tab, and few become the page on screen, so no fact is made of one until it is wanted.
 */
export class PageCalls {
  readonly #calls: HtmlCall[] = [];
  /** When the cache last answered one, since only then can a refresh follow. */
  #lastCopyAt = -Infinity;

  constructor(private readonly context: EventContext) {}

  /** Remembers a call if it could become the page on screen, and says whether it could. */
  remember(exchange: Exchange): boolean {
    const { details, redirects } = exchange;
    // A page can push only addresses of its own origin.
    if (!isPage(details) || isCrossOrigin(details) || this.#isRefresh(details)) return false;
    if (details.fromCache) this.#lastCopyAt = Math.max(this.#lastCopyAt, details.timeStamp);
    pushBounded(
      this.#calls,
      { hops: [...redirects, exchange], details, givenTo: [], isRefreshed: false },
      rememberedCalls,
    );
    return true;
  }

  /** The facts of the calls for this entry's address that its document does not have yet. */
  factsFor(tabId: number, { inDocument, url, time }: Pushed): Fact[] {
    return this.#calls.flatMap((call) => {
      const { details, hops } = call;
      const isOwn = details.tabId < 0 || (details.tabId === tabId && details.documentId === inDocument);
      const isNear = Math.abs(time - details.timeStamp) <= fetchedAheadMilliseconds;
      const fits = isOwn && isNear && hops.some((hop) => documentUrl(hop.details.url) === url);
      return fits ? this.#give(call, inDocument) : [];
    });
  }

  /**
   * The facts of the newest call, unless it is one of a burst. A click's call comes alone, and storing it at once lets
   * it outlive a background that stops before the `pushState`.
   */
  factsOfLoneCall(): Fact[] {
    const [newest, previous] = [this.#calls.at(-1), this.#calls.at(-2)];
    const { tabId = -1, documentId, timeStamp = 0 } = newest?.details ?? {};
    const isAlone = timeStamp - (previous?.details.timeStamp ?? -Infinity) > quietMilliseconds;
    return newest && isAlone && tabId >= 0 && documentId !== undefined ? this.#give(newest, documentId) : [];
  }

  #give({ hops, givenTo }: HtmlCall, inDocument: string): Fact[] {
    if (givenTo.includes(inDocument)) return [];
    givenTo.push(inDocument);
    return hops
      .flatMap(({ step, sent, details }) => [
        sent && requestFact('sent', sent, this.context),
        requestFact(step, details, this.context),
      ])
      .flatMap((fact) => (fact ? { ...fact, inDocument } : []));
  }

  /**
   * Under `stale-while-revalidate` the page gets the stored copy, and the browser then asks again for itself.
   * Shown by fetched-pages.test.ts: "a fetched page is named behind a service worker, and not by its refresh".
   */
  #isRefresh(details: RequestDetails): boolean {
    if (details.timeStamp - this.#lastCopyAt > refreshMilliseconds) return false;
    const stored = this.#calls.findLast((call) => call.details.url === details.url);
    if (!stored || stored.isRefreshed || details.method !== 'GET') return false;
    const isSoon = details.timeStamp - stored.details.timeStamp <= refreshMilliseconds;
    stored.isRefreshed = isSoon && allowsRefresh(stored.details) && !isSameResponse(stored.details, details);
    return stored.isRefreshed;
  }
}

/** Inertia sends its pages as JSON, and says so. Any other JSON is data that merely shares the page's address. */
function isPage({ tabId, frameId, method, statusCode, responseHeaders }: RequestDetails): boolean {
  const hasBody = method !== 'HEAD' && method !== 'OPTIONS' && statusCode !== 204 && statusCode !== 205;
  if (!hasBody || (tabId >= 0 && frameId !== 0) || isRedirect(statusCode)) return false;
  return isHtml(headerValue(responseHeaders, 'content-type')) || headerValue(responseHeaders, 'x-inertia') === 'true';
}

/** The cache can hand out one copy twice before its refresh is answered. */
function isSameResponse(one: RequestDetails, other: RequestDetails): boolean {
  const text = ({ responseHeaders = [] }: RequestDetails): string =>
    JSON.stringify(responseHeaders.filter(({ name }) => name.toLowerCase() !== 'age'));
  return text(one) === text(other);
}
