import browser from 'webextension-polyfill';
import { originPattern } from '../../../src/http/addresses.js';
import type { RawHeader } from '../../../src/http/headers.js';
import type { RequestDetails } from '../../../src/page/events/quirks.js';
import { withCookies } from '../this-browser.js';

/** A fragment never leaves the browser, but its events and rules see it, which ties each of them to one request. */
const marker = `#survey-${crypto.randomUUID()}-`;
let issued = 0;

/** A fragment that no other starts with, unless it was made by passing this one as `within`. */
export function newFragment(within = marker): string {
  return `${within}${issued++}-`;
}

export function isSurveyRequest({ url }: RequestDetails): boolean {
  return url.includes(marker);
}

interface Pending {
  resolve: (details: RequestDetails) => void;
  headers?: RawHeader[];
}

/** Hears one survey's requests, for as long as it runs. `fetch` hides `Set-Cookie`, redirects and the causes of errors. */
export class SurveyEvents {
  readonly #pending = new Map<string, Pending>();

  constructor(address: URL) {
    const { onSendHeaders, onHeadersReceived, onBeforeRedirect, onResponseStarted, onErrorOccurred } =
      browser.webRequest;
    const urls = [originPattern(address)];
    const fetches = { urls, types: ['xmlhttprequest' as const] };
    onSendHeaders.addListener(this.#onEnd, { urls, types: ['main_frame'] }, ['requestHeaders']);
    onHeadersReceived.addListener(this.#onHeaders, fetches, ['responseHeaders', ...withCookies]);
    for (const event of [onBeforeRedirect, onResponseStarted, onErrorOccurred]) event.addListener(this.#onEnd, fetches);
  }

  stop(): void {
    const { onSendHeaders, onHeadersReceived, onBeforeRedirect, onResponseStarted, onErrorOccurred } =
      browser.webRequest;
    onHeadersReceived.removeListener(this.#onHeaders);
    for (const event of [onSendHeaders, onBeforeRedirect, onResponseStarted, onErrorOccurred]) {
      event.removeListener(this.#onEnd);
    }
  }

  /** Resolves when a fetch with this fragment has its response or its error, or when a tab's request with it is sent. */
  outcomeOf(fragment: string, signal: AbortSignal): Promise<RequestDetails> {
    return new Promise<RequestDetails>((resolve, reject) => {
      signal.throwIfAborted();
      signal.addEventListener('abort', () => reject(new Error('timeout')));
      this.#pending.set(fragment, { resolve });
    }).finally(() => this.#pending.delete(fragment));
  }

  /**
   * Chromium shows a header that a rule removes to this event only. After a challenge it comes a second time.
   * Shown by survey-signed-in.test.ts: "it sends the HTTP credentials that the browser holds".
   * Shown by survey-signed-in.test.ts: "it answers a Digest challenge too".
   */
  readonly #onHeaders = (details: RequestDetails): void => {
    const pending = this.#find(details);
    if (pending) pending.headers = details.responseHeaders;
  };

  readonly #onEnd = (details: RequestDetails): void => {
    const pending = this.#find(details);
    pending?.resolve({ ...details, responseHeaders: pending.headers });
  };

  #find({ url }: RequestDetails): Pending | undefined {
    return this.#pending.get(url.slice(url.indexOf('#')));
  }
}
