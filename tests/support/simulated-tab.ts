import fc from 'fast-check';

/** A tab that gives the facts which a real browser was seen to give, and knows the true server of each document. */
export class SimulatedTab {
  facts = [];
  /** By document id: its address and its server, if a server sent it. */
  documents = new Map();
  shown;
  #time = 1000;
  #serial = 0;

  constructor(readonly browser: 'chrome' | 'firefox') {}

  #emit(kind, url, rest = {}) {
    // Firefox stamps whole milliseconds, so the steps of one navigation can share one.
    this.#time += this.browser === 'firefox' ? this.#serial % 2 : 0.5;
    this.facts.push({ kind, url, time: this.#time, frame: 0, ...rest });
  }

  #inChrome(kind, url, rest = {}) {
    if (this.browser === 'chrome') this.#emit(kind, url, rest);
  }

  #send(url, rest = {}) {
    const request = { requestId: `r${++this.#serial}`, method: 'GET', cookies: [], cookiePrints: [], ...rest };
    if (!rest.byWorker) this.#emit('sent', url, { ...request, headers: [] });
    return request;
  }

  #answer(kind, url, request, { status = 200, headers = {}, named = true, ...rest } = {}) {
    const server = named ? `server-${++this.#serial}` : undefined;
    const all = { 'Content-Type': 'text/html', ...(server && { 'X-ResponseOrigin': server }), ...headers };
    const list = Object.entries(all).map(([name, value]) => ({ name, value }));
    this.#emit(kind, url, { ...request, status, fromCache: false, headers: list, ...rest });
    return server;
  }

  #commit(url, server, rest = {}) {
    const documentId = `d${++this.#serial}`;
    this.documents.set(documentId, { url, server });
    this.#emit('committed', url, { documentId, ...rest });
    if (!rest.frame) this.shown = documentId;
    return documentId;
  }

  #request(url, answer = {}) {
    this.#inChrome('started', url);
    const request = this.#send(url);
    return { request, server: this.#answer('responded', url, request, answer) };
  }

  #handOver(url) {
    this.#emit('started', url, this.browser === 'firefox' ? { handover: true } : {});
  }

  #giveUp(url, { requestId }) {
    this.#inChrome('abandoned', url);
    this.#emit('abandoned', url, { requestId });
  }

  #showAgain(documentId) {
    const { url } = this.documents.get(documentId);
    this.#inChrome('started', url);
    this.#emit('committed', url, { documentId });
    this.shown = documentId;
  }

  /** Everything that a user or a page can do, by name. `n` varies it. */
  actions = {
    load: (url) => this.#commit(url, this.#request(url).server),
    loadUnnamed: (url) => this.#commit(url, this.#request(url, { named: false }).server),
    redirect: (url, n) => {
      const from = n % 2 ? url : 'http://farm.test/door';
      this.#inChrome('started', from);
      const request = this.#send(from);
      this.#answer('redirected', from, request, { status: 302, to: url });
      this.#time++;
      this.#emit('sent', url, { ...request, headers: [] });
      this.#commit(url, this.#answer('responded', url, request));
    },
    emptyError: (url) => {
      const error = this.browser === 'chrome' ? 'net::ERR_HTTP_RESPONSE_CODE_FAILURE' : undefined;
      this.#commit(url, this.#request(url, { status: 500 }).server, { error });
    },
    noContent: (url) => this.#giveUp(url, this.#request(url, { status: 204 }).request),
    download: (url, n) => {
      const headers = n % 2 ? { 'Content-Disposition': 'attachment' } : { 'Content-Type': 'application/zip' };
      this.#request(url, { headers });
      this.#inChrome('abandoned', url);
    },
    stopEarly: (url) => {
      this.#inChrome('started', url);
      this.#giveUp(url, this.#send(url));
    },
    stopLate: (url) => this.#giveUp(url, this.#request(url).request),
    stopWhileShowing: (url) => {
      const { request, server } = this.#request(url);
      this.#commit(url, server);
      this.#time++;
      this.#emit('abandoned', url, { requestId: request.requestId });
    },
    networkError: (url) => {
      this.#inChrome('started', url);
      this.#emit('failed', url, { ...this.#send(url), error: 'reset' });
      this.#commit(url, undefined, this.browser === 'chrome' ? { error: 'reset' } : {});
    },
    browserPage: () => {
      this.#inChrome('started', 'about:blank');
      this.#commit('about:blank');
    },
    goBack: (_url, n) => {
      const earlier = [...this.documents.keys()].slice(-6).filter((id) => id !== this.shown);
      if (earlier.length > 0) this.#showAgain(earlier[n % earlier.length]);
    },
    workerPassesOn: (url) => {
      this.#handOver(url);
      this.#commit(url, this.#answer('responded', url, this.#send(url, { byWorker: true })));
    },
    workerAnswersAlone: (url) => {
      this.#handOver(url);
      this.#commit(url);
    },
    workerRefreshesLater: (url) => {
      this.actions.workerAnswersAlone(url);
      this.#time++;
      this.#answer('responded', url, this.#send(url, { byWorker: true }));
    },
    workerDeclines: (url) => {
      if (this.browser === 'firefox') this.#handOver(url);
      this.actions.load(url);
    },
    prerender: (url, n) => {
      if (this.browser === 'firefox') return;
      const frame = ++this.#serial;
      this.#emit('started', url, { frame });
      const request = this.#send(url, { frame });
      const documentId = this.#commit(url, this.#answer('responded', url, request), { frame });
      if (n % 2) this.#showAgain(documentId);
    },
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
        else this.#emit('started', url);
        this.#commit(url, committing);
        if (bits % 2 === 0) server = this.#answer('responded', url, this.#send(url));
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
