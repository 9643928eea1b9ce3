import { DomUtils, parseDocument } from 'htmlparser2';
import { h } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { onTestFinished, vi } from 'vitest';
import { recordText } from '../../extension/storage/stored-records.js';
import { cookieHeader, parseSetCookies } from '../../src/http/cookies.js';
import { isRedirect } from '../../src/http/responses.js';
import { apiOf, keepCookie, newWorld } from './simulated-browser.js';

const userAgent =
  'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36';
const listOf = (headers) =>
  Object.entries(headers).flatMap(([name, values]) => [values ?? []].flat().map((value) => ({ name, value })));

/** The whole background and the popup, on a simulated Chromium with one tab. A reply is as a `TestSite` takes it. */
export class SimulatedExtension {
  readonly world = newWorld();
  readonly tabId = 1;
  api;
  #requests = 0;

  static async start(settings = {}) {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] });
    vi.stubGlobal('navigator', { userAgent });
    vi.stubGlobal('location', new URL('chrome-extension://simulated/popup.html'));
    onTestFinished(() => {
      vi.useRealTimers();
      vi.unstubAllGlobals();
    });
    const extension = new SimulatedExtension();
    const { world, tabId } = extension;
    world.local.settings = { version: 2, ...settings };
    world.session.sets = recordText({ sets: [] });
    world.tabs.set(tabId, {});
    await extension.wake();
    return extension;
  }

  /** Starts a new background, with only what the last one stored. */
  async wake() {
    const now = Date.now();
    // This also turns the clock back.
    vi.clearAllTimers();
    vi.setSystemTime(now);
    vi.resetModules();
    vi.stubGlobal('simulatedApi', (this.api = apiOf(this.world)));
    await import('../../extension/background/main.js');
    await this.settle();
  }

  /** Lets the background's timers run, so that everything is painted and stored. */
  async settle(milliseconds = 2000) {
    await vi.advanceTimersByTimeAsync(milliseconds);
  }

  get tab() {
    return this.world.tabs.get(this.tabId);
  }

  get tooltip() {
    return this.tab.title.split('\n');
  }

  async visit(url: string, reply) {
    const where = { tabId: this.tabId, frameId: 0, url };
    this.api.webNavigation.onBeforeNavigate.emit({ ...where, timeStamp: Date.now() });
    this.#exchange({ url, type: 'main_frame' }, reply);
    this.tab.frame = { url, documentId: `document-${this.#requests}` };
    this.api.webNavigation.onCommitted.emit({ ...where, ...this.tab.frame, timeStamp: Date.now() });
    await this.settle();
  }

  /** A request that the page makes. */
  async request(path: string, reply, type = 'xmlhttprequest') {
    const { url, documentId } = this.tab.frame;
    this.#exchange({ url: new URL(path, url).href, type, documentId, initiator: new URL(url).origin }, reply);
    await this.settle();
  }

  /** Sends what a click in the popup would. */
  async order(name: string, input = {}) {
    const origin = new URL(this.tab.frame.url).origin;
    await this.api.runtime.sendMessage({ name, input: { tabId: this.tabId, origin, ...input } });
    await this.settle();
  }

  /** Surveys the page, with `answer` as the farm. */
  async survey(answer, input = {}) {
    vi.stubGlobal('fetch', async (url) => {
      const reply = answer();
      this.#exchange({ url, type: 'xmlhttprequest', tabId: -1 }, reply);
      return new Response(reply.body ?? 'Hello');
    });
    await this.order('startSurvey', { count: 30, ...input });
    // Hashing a body takes real time.
    while (this.world.session[`tab:${this.tabId}:survey`].includes('"state":"running"')) {
      await new Promise(setImmediate);
      await this.settle(5);
    }
  }

  /** The popup's markup and text, the texts of the elements with one of some classes, and the report that it would copy. */
  async popup() {
    const { loadTab } = await import('../../extension/popup/load-tab.js');
    const { Popup } = await import('../../extension/popup/popup.js');
    const { writeReport } = await import('../../extension/popup/write-report.js');
    const tab = await loadTab(this.tabId);
    const html = renderToString(h(Popup, { tab }));
    const plain = (markup) =>
      markup.replace(/<span class="unbroken">(.*?)<\/span>/g, '$1').replace(/(?:<[^>]*>|\s)+/g, ' ');
    const textsOf = (...classes) =>
      DomUtils.findAll(
        ({ attribs }) => classes.some((name) => attribs.class?.split(' ').includes(name)),
        parseDocument(html).children,
      ).map((element) => plain(DomUtils.getOuterHTML(element)).trim());
    return { html, text: plain(html), textsOf, report: writeReport(tab) };
  }

  #exchange(request, { server, status = 200, headers = {}, method = 'GET', fromCache = false }) {
    const { webRequest } = this.api;
    const requestId = String(++this.#requests);
    const details = {
      requestId,
      tabId: this.tabId,
      frameId: 0,
      parentFrameId: -1,
      method,
      timeStamp: Date.now(),
      ...request,
    };
    const jar = this.world.cookies.filter(({ domain }) => domain === new URL(request.url).hostname);
    const requestHeaders = listOf({ 'User-Agent': userAgent, Cookie: cookieHeader(jar) || undefined });
    webRequest.onSendHeaders.emit({ ...details, requestHeaders });

    const responseHeaders = listOf({ 'X-ResponseOrigin': server, ...headers });
    for (const cookie of details.tabId < 0 ? [] : parseSetCookies(responseHeaders, request.url)) {
      keepCookie(this.world, { ...cookie, url: request.url });
    }
    const response = { ...details, statusCode: status, responseHeaders };
    webRequest.onHeadersReceived.emit({ ...response });
    const redirectUrl = isRedirect(status) && new URL(headers.Location, request.url).href;
    if (redirectUrl) webRequest.onBeforeRedirect.emit({ ...response, fromCache, redirectUrl });
    else webRequest.onResponseStarted.emit({ ...response, fromCache });
  }
}
