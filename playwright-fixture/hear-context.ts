import { setTimeout as delay } from 'node:timers/promises';
import type { BrowserContext, Frame, Page, Request, Response } from '@playwright/test';
import { webUrl } from '../src/http/addresses.js';
import { looksCached } from '../src/http/caching.js';
import { type Header, headerList, headerValue } from '../src/http/headers.js';
import { isRedirect, locationOf } from '../src/http/responses.js';
import { isCancellation, type RequestDetails } from '../src/page/events/quirks.js';
import { createQueue } from '../src/text/collections.js';
import type { ContextRecord } from './context-record.js';

interface Tab {
  id: number;
  documentId?: string;
  origin?: string;
  /** The request for its next page, until that shows. */
  navigation?: Request;
}

/** A request as the extension hears it, with what is known of it so far. */
interface Heard {
  details: RequestDetails;
  isAnswered: boolean;
}

const types = new Map([
  ['document', 'sub_frame'],
  ['xhr', 'xmlhttprequest'],
  ['fetch', 'xmlhttprequest'],
  ['eventsource', 'xmlhttprequest'],
]);

/** A browser that closes can leave a question about headers unanswered. */
const headersMilliseconds = 2000;

/** Turns the events of one of Playwright's contexts into those that the extension hears, in the order they came. */
export class ContextListener {
  readonly #tabs = new Map<Page, Tab>();
  readonly #requests = new WeakMap<Request, Heard>();
  readonly #open = new Set<Heard>();
  /** Each address's last response from the network. */
  readonly #latest = new Map<string, RequestDetails>();
  readonly #inTurn = createQueue();
  /** A new window's first request comes before its page is known. */
  readonly #early: (() => void)[] = [];
  #lastTime = 0;
  #lastId = 0;
  #isStopped = false;

  constructor(
    context: BrowserContext,
    readonly record: ContextRecord,
  ) {
    context.on('request', (request) => this.#onRequest(request, this.#now()));
    context.on('response', (response) => this.#onResponse(response, this.#now()));
    context.on('requestfailed', (request) => this.#onFailure(request, this.#now()));
    context.on('page', (page) => this.#onPage(page));
    for (const page of context.pages()) this.#onPage(page);
  }

  tabOf(page: Page): number | undefined {
    return this.#tabs.get(page)?.id;
  }

  /** The requests of the documents on screen that have had no answer yet. */
  get waiting(): RequestDetails[] {
    const shown = [...this.#tabs].flatMap(([page, { documentId }]) => (page.isClosed() ? [] : documentId));
    const isWanted = ({ type, documentId }: RequestDetails): boolean =>
      type === 'main_frame' || shown.includes(documentId);
    return [...this.#open].map(({ details }) => details).filter(isWanted);
  }

  /** Resolves once all that has happened so far is in the record. */
  settle(): Promise<void> {
    return this.#inTurn(() => Promise.resolve());
  }

  /** What follows is the browser's closing, which cancels requests that had not failed. */
  stop(): Promise<void> {
    this.#isStopped = true;
    return this.settle();
  }

  #onPage(page: Page): void {
    const tab = { id: this.#tabs.size };
    this.#tabs.set(page, tab);
    for (const replay of this.#early.splice(0)) replay();
    if (webUrl(page.url())) this.#onNavigated(tab, page.url());
    page.on('framenavigated', (frame) => frame.parentFrame() ?? this.#onNavigated(tab, frame.url()));
  }

  #onRequest(request: Request, timeStamp: number): void {
    const place = this.#placeOf(request, () => this.#onRequest(request, timeStamp));
    if (!place) return;
    const { tab, isTop } = place;
    const isPage = isTop && request.isNavigationRequest();
    if (isPage) tab.navigation = request;
    this.#step(() => {
      const from = request.redirectedFrom();
      const details = {
        ...{ timeStamp, tabId: tab.id, frameId: isTop ? 0 : 1, parentFrameId: isTop ? -1 : 0 },
        requestId: (from && this.#requests.get(from)?.details.requestId) ?? String(++this.#lastId),
        type: isPage ? 'main_frame' : (types.get(request.resourceType()) ?? request.resourceType()),
        url: request.url(),
        method: request.method(),
        ...(!isPage && { documentId: tab.documentId, initiator: tab.origin }),
      };
      const heard = { details, isAnswered: false };
      this.#requests.set(request, heard);
      this.#open.add(heard);
      this.record.recorder.onRequest('sent', details);
    });
  }

  #onResponse(response: Response, timeStamp: number): void {
    const request = response.request();
    if (!this.#placeOf(request, () => this.#onResponse(response, timeStamp))) return;
    const headers = Promise.all([headersOf(request), headersOf(response)]);
    this.#step(async () => this.#takeResponse(response, await headers, timeStamp));
  }

  #takeResponse(response: Response, [requestHeaders, responseHeaders]: [Header[], Header[]], timeStamp: number): void {
    const heard = this.#requests.get(response.request());
    if (!heard || heard.isAnswered) return;
    heard.isAnswered = true;
    this.#open.delete(heard);
    const { url } = heard.details;
    const { requestStart, responseStart } = response.request().timing();
    const statusCode = response.status();
    const wait = requestStart < 0 || responseStart < 0 ? undefined : Math.round(responseStart - requestStart);
    const details = { ...heard.details, timeStamp, statusCode, responseHeaders, wait };
    // A worker may have answered from its own store.
    details.fromCache = response.fromServiceWorker() || this.#isCached(details, requestHeaders);

    const { recorder } = this.record;
    recorder.onRequest('sent', { ...heard.details, requestHeaders });
    const redirectUrl = isRedirect(statusCode) ? locationOf(responseHeaders, url) : undefined;
    if (redirectUrl === undefined) recorder.onRequest('response', details);
    else recorder.onRequest('redirect', { ...details, redirectUrl });
  }

  /**
   * Playwright does not say. A request that never left has no `Host`, and a stored copy keeps its `Date`.
   * Shown by playwright-fixture.test.ts: "a project that installs the tarball".
   */
  #isCached(response: RequestDetails, sent: Header[]): boolean {
    const earlier = this.#latest.get(response.url);
    const has = (name: string): boolean => headerValue(sent, name) !== '';
    const dateOf = ({ responseHeaders }: RequestDetails): string => headerList(responseHeaders, 'date');
    const isRepeated = earlier !== undefined && dateOf(earlier) === dateOf(response);
    // A request that a test's route let through has no `Host` either, but it has got as far as `Accept`.
    const isCached =
      isRepeated && !has('host') && !has(':authority') && (!has('accept') || looksCached(response, earlier));
    if (!isCached) this.#latest.set(response.url, response);
    return isCached;
  }

  #onFailure(request: Request, timeStamp: number): void {
    if (!this.#placeOf(request, () => this.#onFailure(request, timeStamp))) return;
    this.#step(() => {
      const heard = this.#requests.get(request);
      if (!heard) return;
      this.#open.delete(heard);
      this.record.recorder.onRequest('error', { ...heard.details, timeStamp, error: errorOf(request) });
    });
  }

  /**
   * Playwright has one event for a new document and for `pushState`. Only the first follows a request for a page.
   * Shown by playwright-fixture.test.ts: "a project that installs the tarball".
   */
  #onNavigated(tab: Tab, url: string): void {
    const timeStamp = this.#now();
    const { navigation } = tab;
    const error = navigation && errorOf(navigation);
    const isErrorPage = error !== undefined && !isCancellation(error) && !webUrl(url);
    const isRequested = error === undefined && navigation?.url().split('#')[0] === url.split('#')[0];
    if (isErrorPage || isRequested) tab.navigation = undefined;

    this.#step(async () => {
      // The response can be reported just after its document.
      const response = isRequested ? await within(navigation?.response()) : undefined;
      if (response) {
        const headers = await Promise.all([headersOf(response.request()), headersOf(response)]);
        this.#takeResponse(response, headers, timeStamp - 0.001);
      }
      const origin = webUrl(url)?.origin;
      const isNew = isErrorPage || isRequested || origin === undefined || origin !== tab.origin;
      if (isNew) Object.assign(tab, { origin, documentId: `document ${++this.#lastId}` });
      const shown = isErrorPage ? { url: navigation?.url() ?? url, error } : { url };
      const details = { ...shown, tabId: tab.id, frameId: 0, documentId: tab.documentId, timeStamp };
      this.record.onNavigation(isNew ? 'committed' : 'pushed', details);
    });
  }

  /** Nothing for a service worker's own request, or for one that has to be tried `again` once its page is known. */
  #placeOf(request: Request, again: () => void): { tab: Tab; isTop: boolean } | undefined {
    const frame = frameOf(request);
    const tab = frame && this.#tabs.get(frame.page());
    if (!tab && request.isNavigationRequest() && !request.serviceWorker()) this.#early.push(again);
    return tab && { tab, isTop: frame.parentFrame() === null };
  }

  #step(step: () => Promise<void> | void): void {
    if (this.#isStopped) return;
    this.#inTurn(async () => {
      await step();
      await this.record.recorder.settle();
      // A fault in the record must not fail somebody's test.
    }).catch(console.warn);
  }

  /** A history is sorted by time, so no two events share one. */
  #now(): number {
    return (this.#lastTime = Math.max(Date.now(), this.#lastTime + 0.01));
  }
}

function frameOf(request: Request): Frame | undefined {
  try {
    return request.frame();
  } catch {
    return undefined;
  }
}

function errorOf(request: Request): string | undefined {
  // WebKit's word for it, which Playwright's own driver looks for too. No test runs WebKit.
  return request.failure()?.errorText.replace(/^(?:Load request )?cancell?ed$/i, 'net::ERR_ABORTED');
}

/** Only the list has the cookies. */
async function headersOf(message: Request | Response): Promise<Header[]> {
  const whole = await within(message.headersArray());
  return whole ?? Object.entries(message.headers()).map(([name, value]) => ({ name, value }));
}

function within<Value>(answer: Promise<Value> | undefined): Promise<Value | undefined> {
  return Promise.race([answer?.catch(() => undefined), delay(headersMilliseconds, undefined, { ref: false })]);
}
