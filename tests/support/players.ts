import { EventEmitter } from 'node:events';
import { vi } from 'vitest';
import { ContextRecord } from '../../playwright-fixture/context-record.js';
import { ContextListener } from '../../playwright-fixture/hear-context.js';
import { Recorder } from '../../src/page/recorder/recorder.js';
import { recordKeys, RecordStore } from '../../src/page/recorder/store.js';
import { readSettingsOptions } from '../../src/settings/site-settings.js';
import { ManualClock } from './manual-clock.js';
import type { SimulatedExtension } from './simulated-extension.js';

const settingsFrom = (settings) => readSettingsOptions({ settings: { version: 2, ...settings } });

/** Plays a journey as Chromium's events for one tab. */
abstract class BrowserPlayer {
  readonly tabId = 1;
  frame;
  #documents = 0;

  abstract now(): number;
  abstract hear(event: string, details): void;

  send(request) {
    if (request.type === 'main_frame' && !request.from) this.hear('started', this.#navigation(request.url));
    this.hear('sent', { ...this.#details(request), requestHeaders: request.headers });
  }

  respond(request, { status, headers, location }) {
    const response = { ...this.#details(request), statusCode: status, responseHeaders: headers, fromCache: false };
    this.hear(location ? 'redirect' : 'response', location ? { ...response, redirectUrl: location } : response);
  }

  drop(request) {
    this.hear('error', { ...this.#details(request), error: 'net::ERR_ABORTED' });
  }

  commit(url) {
    this.frame = { url, documentId: `document-${++this.#documents}` };
    this.hear('committed', { ...this.#navigation(url), ...this.frame });
  }

  #navigation(url) {
    return { tabId: this.tabId, frameId: 0, url, timeStamp: this.now() };
  }

  #details({ id, url, method, type }) {
    const asker = type !== 'main_frame' && {
      documentId: this.frame.documentId,
      initiator: new URL(this.frame.url).origin,
    };
    return { ...this.#navigation(url), parentFrameId: -1, requestId: id, method, type, ...asker };
  }
}

/** Straight to a recorder, with a clock of its own. */
export class RecorderPlayer extends BrowserPlayer {
  readonly clock = new ManualClock();
  readonly store = new RecordStore();
  readonly recorder;

  constructor(settings = {}) {
    super();
    const { store, clock } = this;
    store.write(recordKeys.scope(this.tabId), 'ordinary');
    const settingsOf = settingsFrom(settings);
    this.recorder = new Recorder({ browser: 'chrome', store, clock, settingsOf, cookiesFor: async () => [] });
  }

  get evidence() {
    const screen = { url: '', ...this.frame, hasAccess: true, watchingSince: 0 };
    return this.recorder.records.evidenceOf(this.tabId, screen, this.now());
  }

  now() {
    return this.clock.now();
  }

  hear(event, details) {
    if ('requestId' in details) this.recorder.onRequest(event, details);
    else this.recorder.onNavigation(event, details);
  }

  async wait(milliseconds) {
    await this.recorder.settle();
    this.clock.advance(milliseconds);
  }
}

/** Through the whole background, whose listeners hear only what they have asked for. */
export class ExtensionPlayer extends BrowserPlayer {
  constructor(readonly extension: SimulatedExtension) {
    super();
  }

  now() {
    return Date.now();
  }

  hear(event, details) {
    const { webRequest, webNavigation } = this.extension.api;
    this.extension.tab.frame = this.frame;
    if (details.statusCode) webRequest.onHeadersReceived.emit({ ...details, fromCache: undefined });
    const events = {
      started: webNavigation.onBeforeNavigate,
      committed: webNavigation.onCommitted,
      sent: webRequest.onSendHeaders,
      response: webRequest.onResponseStarted,
      redirect: webRequest.onBeforeRedirect,
      error: webRequest.onErrorOccurred,
    };
    events[event].emit(details);
  }

  wait(milliseconds) {
    return this.extension.settle(milliseconds);
  }
}

/** Through the Playwright fixture, as the events of a context with one page. It needs fake timers. */
export class FixturePlayer {
  readonly listener;
  readonly #context = Object.assign(new EventEmitter(), { pages: () => [this.#page], cookies: async () => [] });
  readonly #page = Object.assign(new EventEmitter(), { url: () => 'about:blank', isClosed: () => false });
  readonly #frame = { page: () => this.#page, parentFrame: () => null };
  readonly #requests = new Map();

  constructor(settings = {}) {
    this.listener = new ContextListener(this.#context, new ContextRecord(this.#context, settingsFrom(settings)));
  }

  get evidence() {
    return this.listener.record.evidenceOf(0);
  }

  now() {
    return Date.now();
  }

  send(request) {
    const { url, method, type, headers, from } = request;
    const timing = { requestStart: Date.now() };
    const made = {
      url: () => url,
      method: () => method,
      frame: () => this.#frame,
      resourceType: () => ({ main_frame: 'document', xmlhttprequest: 'fetch' })[type] ?? type,
      isNavigationRequest: () => type === 'main_frame',
      redirectedFrom: () => this.#requests.get(from),
      headersArray: async () => headers,
      timing: () => timing,
      failure: () => null,
    };
    this.#requests.set(request, made);
    this.#context.emit('request', made);
  }

  respond(request, { status, headers }) {
    const made = this.#requests.get(request);
    made.timing().responseStart = Date.now();
    const response = {
      request: () => made,
      status: () => status,
      headersArray: async () => headers,
      fromServiceWorker: () => false,
    };
    made.response = async () => response;
    this.#context.emit('response', response);
  }

  drop(request) {
    const made = Object.assign(this.#requests.get(request), { failure: () => ({ errorText: 'net::ERR_ABORTED' }) });
    this.#context.emit('requestfailed', made);
  }

  commit(url) {
    this.#page.emit('framenavigated', { ...this.#frame, url: () => url });
  }

  async wait(milliseconds) {
    await this.listener.settle();
    await vi.advanceTimersByTimeAsync(milliseconds);
  }
}
