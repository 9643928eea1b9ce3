import { BoundedMap } from '../bounded-map.js';
import { documentUrl } from '../sites/addresses.js';
import { splitRequestUrl } from '../sites/domains.js';
import type { Fact, Pushed } from '../tabs/facts.js';
import { fetchedAheadMilliseconds } from '../tabs/fetched-pages.js';
import { allowsRefresh, initiatorOf, rawHeader, type RequestDetails } from './quirks.js';
import { requestFact, type EventContext, type RequestStep } from './to-fact.js';

/** One request and its response or redirect, as the browser reported them. Its request is heard only on some hosts. */
export interface Hop {
  step: 'redirected' | 'responded';
  sent?: RequestDetails;
  details: RequestDetails;
}

/** A call that was answered with a page. */
interface HtmlCall {
  hops: Hop[];
  details: RequestDetails;
  /** The documents whose history has it. */
  givenTo: string[];
  isRefreshed: boolean;
}

const maxInFlight = 200;
const rememberedCalls = 30;
const quietMilliseconds = 1000;
const refreshMilliseconds = 10_000;

/**
 * Follows the calls that pages and service workers make, and remembers the last few that were answered with a page.
 * This hears every call of every tab, and few become the page on screen, so no fact is made of one until it is wanted.
 */
export class PageCalls {
  readonly #sent = new BoundedMap<RequestDetails>(maxInFlight);
  readonly #redirects = new BoundedMap<Hop[]>(maxInFlight);
  readonly #calls: HtmlCall[] = [];

  constructor(private readonly context: EventContext) {}

  /** Returns the hop that this event completes. */
  hear(step: RequestStep, details: RequestDetails): Hop | undefined {
    const { requestId } = details;
    if (step === 'sent') {
      this.#sent.set(requestId, details);
      return undefined;
    }
    const sent = this.#sent.take(requestId);
    if (step === 'failed') return undefined;
    const hop = { step, sent, details };
    if (step === 'redirected') this.#redirects.set(requestId, [...(this.#redirects.take(requestId) ?? []), hop]);
    return hop;
  }

  /** Remembers the call that ends in this hop if it could become the page on screen, and says whether it could. */
  remember(hop: Hop): boolean {
    const { details } = hop;
    const redirects = this.#redirects.take(details.requestId) ?? [];
    if (!isPage(details) || !isOwnOrigin(details) || this.#isRefresh(details)) return false;
    const call = { hops: [...redirects, hop], details, givenTo: [], isRefreshed: false };
    if (this.#calls.push(call) > rememberedCalls) this.#calls.shift();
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
    const [newest, previous] = this.#calls.slice(-2).reverse();
    const { tabId = -1, documentId, timeStamp = 0 } = newest?.details ?? {};
    const isAlone = timeStamp - (previous?.details.timeStamp ?? -Infinity) > quietMilliseconds;
    return newest && isAlone && tabId >= 0 && documentId !== undefined ? this.#give(newest, documentId) : [];
  }

  #give({ hops, givenTo }: HtmlCall, inDocument: string): Fact[] {
    if (givenTo.includes(inDocument)) return [];
    givenTo.push(inDocument);
    return hops.flatMap((hop) => factsOfHop(hop, this.context)).map((fact) => ({ ...fact, inDocument }));
  }

  /** Under `stale-while-revalidate` the page gets the stored copy, and the browser then asks again for itself. */
  #isRefresh(details: RequestDetails): boolean {
    const stored = this.#calls.findLast((call) => call.details.url === details.url);
    if (!stored || stored.isRefreshed || details.method !== 'GET') return false;
    const isSoon = details.timeStamp - stored.details.timeStamp <= refreshMilliseconds;
    stored.isRefreshed = isSoon && allowsRefresh(stored.details) && !isSameResponse(stored.details, details);
    return stored.isRefreshed;
  }
}

export function factsOfHop({ step, sent, details }: Hop, context: EventContext): Fact[] {
  const facts = [sent && requestFact('sent', sent, context), requestFact(step, details, context)];
  return facts.filter((fact) => fact !== undefined);
}

/** Inertia sends its pages as JSON, and says so. Any other JSON is data that merely shares the page's address. */
function isPage({ tabId, frameId, method, statusCode = 0, responseHeaders }: RequestDetails): boolean {
  const hasBody = method !== 'HEAD' && method !== 'OPTIONS' && statusCode !== 204 && statusCode !== 205;
  if (!hasBody || (tabId >= 0 && frameId !== 0) || (statusCode >= 300 && statusCode < 400 && statusCode !== 304))
    return false;
  const type = rawHeader(responseHeaders, 'content-type');
  return /^(?:text\/html|application\/xhtml\+xml)/i.test(type) || rawHeader(responseHeaders, 'x-inertia') === 'true';
}

/** A page can push only addresses of its own origin. */
function isOwnOrigin(details: RequestDetails): boolean {
  const asker = splitRequestUrl(initiatorOf(details))?.origin.url.origin;
  return asker === undefined || asker === splitRequestUrl(details.url)?.origin.url.origin;
}

/** The cache can hand out one copy twice before its refresh is answered. */
function isSameResponse(one: RequestDetails, other: RequestDetails): boolean {
  const text = ({ responseHeaders = [] }: RequestDetails): string =>
    JSON.stringify(responseHeaders.filter(({ name }) => name.toLowerCase() !== 'age'));
  return text(one) === text(other);
}
