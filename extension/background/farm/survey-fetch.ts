import type { Tabs } from 'webextension-polyfill';
import { headerValue, type Header } from '../../../src/http/headers.js';
import { headersOf, isCancellation, proxyOf, type RequestDetails } from '../../../src/page/events/quirks.js';
import { sleep } from '../../../src/survey/bounds.js';
import { acceptOf } from '../../../src/survey/files/browser-rules.js';
import { inertPage, surveyHeaders, type Identity } from '../../../src/survey/tab/survey-headers.js';
import type { SiteTraits } from '../../../src/survey/tab/tab-survey.js';
import type { SurveyResponse } from '../../../src/survey/options.js';
import { messageOf } from '../../../src/text/input-error.js';
import { fetchBody, type SurveyRequest } from '../../relay/fetch-body.js';
import { t } from '../../ui/t.js';
import { thisBrowser } from '../this-browser.js';
import { SurveyEvents } from './survey-events.js';
import { openBeside, openRelay, type Relay } from './survey-relay.js';
import { SurveyRules } from './survey-rules.js';

export interface SurveyTarget {
  tab: Tabs.Tab;
  address: URL;
  isOfPage: boolean;
  /** Whether a request that went through this proxy, or through none, went the tab's way. */
  acceptsProxy: (proxy: string | undefined) => boolean;
  /** How often to try again where the browser holds a request back. The waits would spoil a survey's times. */
  patience?: number;
}

/** A request that has left the browser has its event long before this. */
const eventLagMilliseconds = 1000;

/** Sends one survey's requests the way that its tab would. */
export class SurveyFetcher {
  readonly traits: SiteTraits = {};
  readonly #target: SurveyTarget;
  readonly #breakOff: (problem?: string) => void;
  readonly #rules: SurveyRules;
  readonly #events: SurveyEvents;
  #relay: Promise<Relay> | undefined;
  #wasAnswered = false;
  #timesHeldBack = 0;

  constructor(target: SurveyTarget, breakOff: (problem?: string) => void) {
    this.#target = target;
    this.#breakOff = breakOff;
    this.#rules = new SurveyRules(target.address.origin);
    this.#events = new SurveyEvents(target.address);
  }

  /**
   * A container or a private window of Firefox may have a proxy of its own, which the background would bypass.
   * Shown by survey-reach.test.ts: "a survey goes through its container's proxy, or is refused".
   */
  async open(): Promise<void> {
    const { cookieStoreId = 'firefox-default' } = this.#target.tab;
    if (cookieStoreId !== 'firefox-default') await this.#openRelay();
  }

  async close(): Promise<void> {
    this.#events.stop();
    await this.#rules.remove();
    (await this.#relay?.catch(() => undefined))?.close();
  }

  /** One GET without cache or redirects, of the survey's address or of a file on its origin. */
  async send(
    identity: Identity,
    signal: AbortSignal,
    file?: URL,
    fileHeaders?: SurveyRequest['headers'],
  ): Promise<SurveyResponse> {
    const { tab, address, isOfPage, acceptsProxy, patience = 0 } = this.#target;
    const relay = await this.#relay;
    signal.throwIfAborted();
    const { withCredentials = false } = identity;
    const fragment = await this.#rules.fragmentFor(surveyHeaders(thisBrowser, identity), 'xmlhttprequest');
    // Asked for HTML, an API may render a page.
    const asked = fileHeaders ?? { Accept: isOfPage && !file ? acceptOf.page : acceptOf.other };
    const request = { url: (file ?? address).href + fragment, withCredentials, headers: asked };

    const outcome = this.#events.outcomeOf(fragment, signal);
    const fetched = (relay?.fetchBody ?? fetchBody)(request, signal);
    const details = await Promise.race([
      outcome,
      fetched.then(
        () => outcome,
        () => (relay ? outcome : sleep(eventLagMilliseconds, undefined).then(() => undefined)),
      ),
    ]);
    // After some 500s or 503s from one address, Chromium fails an extension's fetches of it unsent, and with no event.
    // Shown by survey-reach.test.ts: "requests that Chromium holds back are not taken for the farm's".
    if (!details) {
      if (this.#timesHeldBack++ < patience) return this.send(identity, signal, file, fileHeaders);
      this.traits.heldBack = true;
      this.#breakOff();
      throw new Error(t('heldBack'));
    }

    const body = await fetched.catch(() => null);
    const { statusCode: status = 0, error, ip } = details;
    const proxy = proxyOf(details);
    if (!acceptsProxy(proxy)) this.#breakOff(t('surveyOtherProxy'));
    // Chromium applies an accepted certificate warning to pages only, and allows the extension none in a private window.
    // Shown by survey-reach.test.ts: "a site whose certificate warning was accepted is surveyed".
    if (error?.startsWith('net::ERR_CERT_') && !relay && !this.#wasAnswered && !tab.incognito) {
      this.traits.untrusted = true;
      await this.#openRelay().catch((cause: unknown) => this.#breakOff(messageOf(cause)));
      return this.send(identity, signal, file, fileHeaders);
    }
    // Closing the relay's tab cancels its requests, which can be reported before its port closes.
    if (relay && isCancellation(error)) this.#breakOff();
    if (error !== undefined) throw new Error(error);

    if (!relay) this.#wasAnswered = true;
    const headers = headersOf(thisBrowser, details.responseHeaders);
    if (isMultiplexed(details, headers)) this.traits.multiplexed = true;
    if (headerValue(headers, 'clear-site-data') !== '') this.traits.clearsSiteData = true;
    return { status, headers, body, ...(proxy === undefined && ip && { address: ip }) };
  }

  /**
   * Has a tab start to request the address, and reads the header from that request. Viewing source runs no script. Only
   * Firefox needs it.
   * Shown by survey-signed-in.test.ts: "it sends the HTTP credentials that the browser holds".
   */
  async borrowAuthorization(signal: AbortSignal): Promise<string | undefined> {
    const { tab, address } = this.#target;
    const fragment = await this.#rules.fragmentFor(inertPage, 'main_frame');
    const sent = this.#events.outcomeOf(fragment, signal).catch(() => undefined);
    if (signal.aborted) return undefined;
    const close = await openBeside(tab, `view-source:${address.href}${fragment}`);
    const details = await sent;
    await close();
    return headerValue(headersOf(thisBrowser, details?.requestHeaders), 'authorization') || undefined;
  }

  #openRelay(): Promise<Relay> {
    this.#relay ??= openRelay(this.#target.tab, this.#breakOff);
    return this.#relay;
  }
}

/**
 * Chromium calls every version `HTTP/1.1`. The later ones have no reason phrase, and no `Connection` header.
 * Shown by browser-quirks.test.ts: "the status line of HTTP/2".
 */
function isMultiplexed({ url, statusLine = '' }: RequestDetails, headers: Header[]): boolean {
  if (thisBrowser === 'firefox') return /^HTTP\/[23]/.test(statusLine);
  return url.startsWith('https:') && /^\S+ \d+$/.test(statusLine) && headerValue(headers, 'connection') === '';
}
