import fc from 'fast-check';
import { SimulatedBackground, tabId } from './simulated-background.js';

const noDocument = '0'.repeat(32);

/** A tab that fires the events which a real browser was seen to fire, and knows the true server of each document. */
export class SimulatedTab {
  events = [];
  /** By document id: the address and the server, if any, of what it shows now, and `pages`, the same for all that it has shown. */
  documents = new Map();
  shown;
  #time = 1000;
  #serial = 0;

  constructor(readonly browser: 'chrome' | 'firefox') {}

  /** What a background that hears every event, in order, makes of them. */
  get facts() {
    const background = new SimulatedBackground(this.browser);
    for (const event of this.events) background.hear(event);
    return background.history;
  }

  #fire(api, step, url, details) {
    // Firefox stamps whole milliseconds, so the steps of one navigation can share one.
    this.#time += this.browser === 'firefox' ? this.#serial % 2 : 0.5;
    this.events.push({ api, step, details: { tabId, frameId: 0, url, timeStamp: this.#time, ...details } });
  }

  #navigation(step, url, details = {}) {
    this.#fire('webNavigation', step, url, { frameType: 'outermost_frame', ...details });
  }

  #start(url, details = {}) {
    if (this.browser === 'chrome') this.#navigation('started', url, details);
  }

  #newRequest(details = {}) {
    return { requestId: `r${++this.#serial}`, type: 'main_frame', method: 'GET', parentFrameId: -1, ...details };
  }

  #send(url, request = this.#newRequest()) {
    this.#fire('webRequest', 'sent', url, { ...request, requestHeaders: [] });
    return request;
  }

  #workerRequest() {
    return this.#newRequest({ tabId: -1, frameId: -1, type: 'xmlhttprequest' });
  }

  #respond(step, url, request, { status = 200, headers = {}, named = true, ...details } = {}) {
    const server = named ? `server-${++this.#serial}` : undefined;
    const all = { 'Content-Type': 'text/html', ...(server && { 'X-ResponseOrigin': server }), ...headers };
    const responseHeaders = Object.entries(all).map(([name, value]) => ({ name, value }));
    this.#fire('webRequest', step, url, {
      ...request,
      statusCode: status,
      fromCache: false,
      responseHeaders,
      ...details,
    });
    return server;
  }

  /** Chromium announces its own error page as a failed navigation with a new document. */
  #commit(url, server, details = {}) {
    const documentId = `d${++this.#serial}`;
    this.documents.set(documentId, { url, server, pages: [{ url, server }] });
    this.#navigation(details.error ? 'failed' : 'committed', url, { documentId, ...details });
    if (!details.frameId) this.shown = documentId;
    return documentId;
  }

  #request(url, response = {}) {
    this.#start(url);
    const request = this.#send(url);
    return { request, server: this.#respond('responded', url, request, response) };
  }

  /** Firefox reports handing a request to a service worker as a redirect with the status 0. */
  #handOver(url) {
    if (this.browser === 'chrome') this.#start(url);
    else this.#fire('webRequest', 'redirected', url, { ...this.#newRequest(), statusCode: 0, redirectUrl: url });
  }

  #dropNavigation(url) {
    if (this.browser === 'chrome')
      this.#navigation('failed', url, { documentId: noDocument, error: 'net::ERR_ABORTED' });
  }

  #cancel(url, request) {
    const error = this.browser === 'chrome' ? 'net::ERR_ABORTED' : 'NS_BINDING_ABORTED';
    this.#fire('webRequest', 'failed', url, { ...request, error });
  }

  #giveUp(url, request) {
    this.#dropNavigation(url);
    this.#cancel(url, request);
  }

  #showAgain(documentId) {
    const { url } = this.documents.get(documentId);
    this.#start(url);
    this.#navigation('committed', url, { documentId });
    this.shown = documentId;
  }

  /** A call by the page on screen. Returns its server. */
  #call(url, { from, ...response } = {}) {
    // A click comes alone, and only a burst of calls can be lost with a background that is stopped by force.
    this.#time += 1500;
    const request = this.#newRequest({ type: 'xmlhttprequest', documentId: this.shown });
    if (from) this.#respond('redirected', from, request, { status: 302, redirectUrl: url });
    return this.#respond('responded', url, request, response);
  }

  #push(url, details = {}) {
    this.#time++;
    this.#navigation('pushed', url, { documentId: this.shown, ...details });
  }

  #putOnScreen(url, server) {
    const document = this.documents.get(this.shown);
    Object.assign(document, { url, server }).pages.push({ url, server });
  }

  /** What only a web page can do. */
  #inPage(action) {
    return (url, n) => {
      const document = this.documents.get(this.shown);
      if (document?.url.startsWith('http')) action(url, n, document);
    };
  }

  /** Everything that a user or a page can do, by name. `n` varies it. */
  actions = {
    load: (url) => this.#commit(url, this.#request(url).server),
    loadUnnamed: (url) => this.#commit(url, this.#request(url, { named: false }).server),
    redirect: (url, n) => {
      const from = n % 2 ? url : 'http://farm.test/door';
      this.#start(from);
      const request = this.#send(from);
      this.#respond('redirected', from, request, { status: 302, redirectUrl: url });
      this.#time++;
      this.#send(url, request);
      this.#commit(url, this.#respond('responded', url, request));
    },
    emptyError: (url) => {
      const error = this.browser === 'chrome' ? 'net::ERR_HTTP_RESPONSE_CODE_FAILURE' : undefined;
      this.#commit(url, this.#request(url, { status: 500 }).server, { error });
    },
    noContent: (url) => this.#giveUp(url, this.#request(url, { status: 204 }).request),
    download: (url, n) => {
      const headers = n % 2 ? { 'Content-Disposition': 'attachment' } : { 'Content-Type': 'application/zip' };
      this.#request(url, { headers });
      this.#dropNavigation(url);
    },
    stopEarly: (url) => {
      this.#start(url);
      this.#giveUp(url, this.#send(url));
    },
    stopLate: (url) => this.#giveUp(url, this.#request(url).request),
    stopWhileShowing: (url) => {
      const { request, server } = this.#request(url);
      this.#commit(url, server);
      this.#time++;
      this.#cancel(url, request);
    },
    networkError: (url) => {
      this.#start(url);
      this.#fire('webRequest', 'failed', url, { ...this.#send(url), error: 'reset' });
      this.#commit(url, undefined, this.browser === 'chrome' ? { error: 'reset' } : {});
    },
    browserPage: () => {
      this.#start('about:blank');
      this.#commit('about:blank');
    },
    goBack: (_url, n) => {
      const earlier = [...this.documents.keys()].slice(-6).filter((id) => id !== this.shown);
      if (earlier.length > 0) this.#showAgain(earlier[n % earlier.length]);
    },
    workerPassesOn: (url) => {
      this.#handOver(url);
      this.#commit(url, this.#respond('responded', url, this.#workerRequest()));
    },
    workerAnswersAlone: (url) => {
      this.#handOver(url);
      this.#commit(url);
    },
    workerRefreshesLater: (url) => {
      this.actions.workerAnswersAlone(url);
      this.#time++;
      this.#respond('responded', url, this.#workerRequest());
    },
    workerDeclines: (url) => {
      if (this.browser === 'firefox') this.#handOver(url);
      this.actions.load(url);
    },
    prefetch: (url) => {
      if (this.browser === 'chrome')
        this.#respond('responded', url, this.#send(url, this.#newRequest({ documentId: this.shown })));
    },
    prerender: (url, n) => {
      if (this.browser === 'firefox') return;
      const frameId = ++this.#serial;
      this.#start(url, { frameId });
      const request = this.#send(url, this.#newRequest({ frameId }));
      const documentId = this.#commit(url, this.#respond('responded', url, request), { frameId });
      if (n % 2) this.#showAgain(documentId);
    },
    /** The refresh is sent before or after the cache answers or the page commits, and may be answered after the commit. */
    staleWhileRevalidate: (url, n) => {
      if (this.browser === 'chrome') return this.actions.load(url);
      const refresh = this.#newRequest(n % 5 === 4 ? { tabId: -1 } : {});
      const headers = { 'Cache-Control': 'max-age=1, stale-while-revalidate=60' };
      const request = this.#send(url);
      let server;
      const steps = {
        c: () => (server = this.#respond('responded', url, request, { headers, fromCache: true, ip: null })),
        s: () => this.#send(url, refresh),
        r: () => this.#respond('responded', url, refresh, { headers, ip: '10.0.0.1' }),
        D: () => this.#commit(url, server),
      };
      for (const step of ['scrD', 'csrD', 'csDr', 'cDsr'][n % 4]) {
        steps[step]();
        this.#time++;
      }
    },
    redirectLoop: (url) => {
      this.#start(url);
      const request = this.#newRequest();
      for (let turn = 0; turn < 3; turn++) {
        this.#respond('redirected', url, this.#send(url, request), { status: 302, redirectUrl: url });
        this.#time++;
      }
      if (this.browser === 'chrome') this.#cancel(url, request);
      else this.#fire('webRequest', 'failed', url, { ...request, error: 'NS_ERROR_REDIRECT_LOOP' });
      this.#commit(url, undefined, this.browser === 'chrome' ? { error: 'net::ERR_TOO_MANY_REDIRECTS' } : {});
    },
    /** Firefox gives the first page of an opened window the id of the blank one before it. */
    openWindow: (url) => {
      const blank = this.#commit('about:blank');
      if (this.browser === 'chrome') return this.actions.load(url);
      const { server } = this.#request(url);
      this.documents.set(blank, { url, server, pages: [{ url, server }] });
      this.#navigation('committed', url, { documentId: blank });
    },
    fetchThenPush: this.#inPage((url, n) => {
      const server = this.#call(url, n % 3 === 0 ? { from: 'http://farm.test/door' } : {});
      this.#push(url);
      this.#putOnScreen(url, server);
    }),
    fetchAfterPush: this.#inPage((url, _n, document) => {
      if (url === document.url) return;
      this.#push(url);
      this.#putOnScreen(url, document.server);
      this.#putOnScreen(url, this.#call(url));
    }),
    barePush: this.#inPage((url, n, document) => {
      if (n % 3 === 1) this.#call(url, { headers: { 'Content-Type': 'application/json' } });
      if (n % 3 === 2) this.#call('http://farm.test/fragment');
      this.#push(url);
      this.#putOnScreen(url, document.server);
    }),
    /** Turbo and htmx keep the latest snapshot of each address. */
    backWithinPage: this.#inPage((url, _n, document) => {
      const snapshot = document.pages.findLast((page) => page.url === url);
      if (!snapshot || url === document.url) return;
      this.#push(url, { transitionQualifiers: ['forward_back'] });
      this.#putOnScreen(url, snapshot.server);
    }),
    /** Each reload starts, or is even answered, before the one before it commits. */
    hammerReload: (url, n) => {
      if (this.browser === 'firefox') {
        this.#request(url);
        this.#time++;
        return this.actions.load(url);
      }
      let { server } = this.#request(url);
      for (let bits = 1 + (n % 15); bits > 0; bits >>= 1) {
        const committing = server;
        if (bits % 2) ({ server } = this.#request(url));
        else this.#start(url);
        this.#commit(url, committing);
        if (bits % 2 === 0) server = this.#respond('responded', url, this.#send(url));
      }
      this.#commit(url, server);
    },
  };

  perform({ action, path, n, pause }) {
    this.#time += pause;
    this.actions[action](`http://farm.test/${path}`, n);
  }
}

export const anyStep = fc.record({
  action: fc.constantFrom(...Object.keys(new SimulatedTab('chrome').actions)),
  path: fc.constantFrom('a', 'a', 'a', 'b'),
  n: fc.nat(30),
  pause: fc.constantFrom(1, 50, 5000),
});
