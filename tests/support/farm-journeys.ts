// Journeys on a farm of three, which the extension and the Playwright fixture each hear in a real browser. The rules'
// decisions are tested on the recorder. These show that a browser tells the recorder all that it needs.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from '@playwright/test';
import { call, load, script } from './page-requests.js';
import { inRotation } from './test-site.js';

// Each `play` starts on the page `/`, from web-1. Its `tab` has `visit`, `leave` and `page`, as a `TestTab` does.
// A journey has the tag `@either` where the others already prove in both browsers what it asks of one.

async function repeat(count: number, step: (turn: number) => Promise<unknown>) {
  for (let turn = 0; turn < count; turn++) await step(turn);
}

/** Has the servers answer a path in turn, and gives its address. */
const rotate = (site, path, reply, first = 1) => site.on(path, inRotation(reply, first));
const redirect = (Location: string, headers = {}) => ({ status: 302, headers: { Location, ...headers } });

function submit(tab, action: string) {
  return tab.leave(
    `document.body.innerHTML = '<form method="post" action="${action}"></form>'; document.forms[0].submit()`,
  );
}

/** No word in the address or the cookie says that this is a sign-in. */
function signIn(tab, site, server: string, cookies = ['k=1']) {
  site.on('/login', { server: 'web-1' });
  site.on('/eingang', { server, ...redirect('/', { 'Set-Cookie': cookies.map((pair) => `${pair}; HttpOnly`) }) });
  return submit(tab, '/eingang');
}

/** The outcome follows the server. `line` is the tooltip's, and `advice` follows it in the popup. */
export const faults = {
  'one server has its own database': {
    line: 'Servers disagree: 404 from web-3, 200 from web-1 and web-2, /issues/2',
    async play(tab, site) {
      // The browser revalidates the copies that worked, and reports each 304 as a cached 200.
      const url = rotate(site, '/issues/2', (number, { headers }) =>
        number === 3 ? { status: 404 } : { status: headers['if-none-match'] ? 304 : 200, headers: { ETag: '"2"' } },
      );
      await repeat(7, () => tab.visit(url));
    },
  },
  'a job lives on one server': {
    tag: '@either',
    line: 'Servers disagree: 404 from web-1 and web-3, 200 from web-2, /api/exports/4711',
    advice: 'Only web-2, which took the POST, knows it.',
    async play(tab, site) {
      await call(tab, site.on('/api/exports', { server: 'web-2', status: 202 }), { method: 'POST' });
      const url = rotate(site, '/api/exports/4711', (number) => ({ status: number === 2 ? 200 : 404 }));
      await repeat(9, () => call(tab, url));
    },
  },
  'guests are sent to /': {
    line: 'Lost session: accepted by web-2, refused by web-1 and web-3, /orders',
    async play(tab, site) {
      await signIn(tab, site, 'web-2');
      const url = rotate(site, '/orders', (number) => (number === 2 ? {} : redirect('/')));
      await repeat(7, () => tab.visit(url));
    },
  },
  'an API only uses POST': {
    line: 'Lost session: accepted by web-2, refused by web-1 and web-3, POST /graphql',
    async play(tab, site) {
      await signIn(tab, site, 'web-2');
      await tab.page.evaluate(() => [1, 2].map(() => navigator.sendBeacon('/')));
      const url = rotate(site, '/graphql', (number) => ({ status: number === 2 ? 200 : 401 }));
      await repeat(12, () => call(tab, url, { method: 'POST' }));
    },
  },
  'one server has another key, and another shows the greeting': {
    tag: '@either',
    line: 'Lost session: web-3 refuses the session that the others accept, /orders',
    async play(tab, site) {
      site.on('/', { server: 'web-2', headers: { 'Set-Cookie': 'messages=; Max-Age=0' } });
      await signIn(tab, site, 'web-1', ['sessionid=3', 'messages=hello']);
      const url = rotate(site, '/orders', (number) => (number === 3 ? redirect('/login') : {}));
      await repeat(7, () => call(tab, url));
    },
  },
  'each server has its own key for forms': {
    line: 'Servers disagree: a form fails with 500 when it goes to another server than made it, POST /save',
    async play(tab, site) {
      for (const [from, to] of ['12', '11', '22', '21']) {
        await tab.visit(site.on('/edit', { server: `web-${from}` }));
        await submit(tab, site.on('/save', { server: `web-${to}`, status: from === to ? 200 : 500 }));
      }
    },
  },
  'one server is slow, on addresses with ids': {
    line: 'Slow server: web-2, ',
    async play(tab, site) {
      const product = inRotation((number) => sleep(number === 2 ? 900 : 10));
      await repeat(15, (turn) => call(tab, site.on(`/product/${100 + turn}`, product)));
    },
  },
  'one server’s clock is ahead': {
    line: 'Clock: web-2 is 7 min ahead',
    async play(tab, site) {
      const dateOn = (number) => new Date(Date.now() + (number === 2 ? 420_000 : 0)).toUTCString();
      const url = rotate(site, '/now', (number) => ({ headers: { Date: dateOn(number) } }));
      await repeat(7, () => tab.visit(url));
    },
  },
  'a session is dropped with a 200': {
    tag: '@either',
    line: 'Lost session: a server drops the cookie that another has set, /cart',
    advice: 'The servers need a shared session store',
    async play(tab, site) {
      for (const [home, other] of ['12', '23', '31']) {
        site.on('/cart', { server: `web-${home}` });
        await submit(
          tab,
          site.on('/eingang', { server: `web-${home}`, ...redirect('/cart', { 'Set-Cookie': `k=${home}` }) }),
        );
        if (home === '1') await sleep(1200);
        await call(tab, '/cart');
        await call(tab, site.on('/cart', { server: `web-${other}`, headers: { 'Set-Cookie': `k=new${home}` } }));
      }
    },
  },
  'one server deletes the session when it sends a script': {
    line: 'Lost session: a server drops the cookie that another has set, if one of the two is web-2, /texts.js',
    async play(tab, site) {
      const headers = { ...script.headers, 'Set-Cookie': 'k=; Max-Age=0' };
      for (const turn of [1, 2, 3]) {
        await signIn(tab, site, 'web-3', [`k=${turn}`]);
        await tab.visit(site.on('/cart', { server: 'web-3' }));
        await load(tab, 'script', site.on('/texts.js', { server: 'web-2', headers, body: '' }));
        await call(tab, site.on('/me', { server: 'web-3', status: 401 }));
      }
    },
  },
  'one server lacks files, where every answer renews a cookie': {
    tag: '@either',
    line: 'Servers disagree: 404 from web-2, 200 from web-1 and web-3, /files/2',
    async play(tab, site) {
      let serial = 0;
      const renewed = () => ({ 'Set-Cookie': `k=${++serial}` });
      const file = inRotation((number) => ({ status: number === 2 ? 404 : 200, headers: renewed() }));
      await tab.visit(site.on('/list', () => ({ server: 'web-1', headers: renewed() })));
      await repeat(6, (turn) => call(tab, '/list').then(() => call(tab, site.on(`/files/${turn < 3 ? 1 : 2}`, file))));
    },
  },
};

/** One occurrence, which is no finding. `clue` is in the popup, and `check` is the answer to a press. */
export const occurrences = {
  'a session is in one server’s memory': {
    tag: '@either',
    clue: 'web-1 turned you away. Your session began on web-2.',
    check: 'It depends on the server: 302 from web-1 and web-3, 200 from web-2.',
    async play(tab, site) {
      site.on('/login', { server: 'web-3' });
      await tab.visit(site.on('/enter', { server: 'web-2', headers: { 'Set-Cookie': 'k=1; HttpOnly' } }));
      await tab.visit(
        rotate(site, '/account', (number, { headers }) => (number === 2 && headers.cookie ? {} : redirect('/login'))),
      );
    },
  },
  'OAuth’s state is in one server’s memory': {
    clue: 'This sign-in began on web-1 and came back to web-2.',
    async play(tab, site) {
      site.on('/authorize', redirect(site.url('/oauth/callback?state=S')));
      site.on('/oauth/callback', { server: 'web-2', status: 400 });
      await tab.visit(
        site.on('/oauth/start', { server: 'web-1', ...redirect(site.url('/authorize?state=S', 'provider.test')) }),
      );
    },
  },
  'SignalR has no affinity': {
    tag: '@either',
    clue: /The call before it went to web-1, .* they need affinity/,
    async play(tab, site) {
      await call(tab, site.on('/hub/negotiate', { server: 'web-1' }), { method: 'POST' });
      await call(tab, `${site.on('/hub', { server: 'web-2', status: 404 })}?id=TOKEN`);
    },
  },
  'a cache keeps a 404': {
    clue: /^Failed request: 404 from Varnish, (?!.*web-2).*Varnish kept 3 min ago.*purge it/,
    check: "Only the cache's copy is bad: 200 from web-1, web-2 and web-3. Purge it from Varnish.",
    isMarked: true,
    async play(tab, site) {
      const stored = { server: 'web-2', status: 404, headers: { Age: '180', 'X-Varnish': '12 11' } };
      const fresh = inRotation(() => ({ headers: { 'Content-Type': 'text/javascript' } }));
      await load(
        tab,
        'script',
        site.on('/app.js', (request) => (request.url === '/app.js' ? stored : fresh(request))),
      );
    },
  },
};

/** No finding and no mark. `failure` is what the tooltip may still say of one request. */
export const healthyJourneys = {
  'a session expires': {
    tag: '@either',
    async play(tab, site) {
      await signIn(tab, site, 'web-2');
      let pages = 0;
      const url = rotate(site, '/orders', () => (++pages > 2 ? redirect('/login') : {}), 2);
      await repeat(3, () => tab.visit(url));
    },
  },
  'a page is not for this user': {
    async play(tab, site) {
      await signIn(tab, site, 'web-2');
      const orders = rotate(site, '/orders', () => ({}));
      const reports = rotate(site, '/reports', () => redirect('/login?next=/reports'), 2);
      await repeat(3, () => call(tab, orders).then(() => tab.visit(reports)));
    },
  },
  'a heavy operation always lands on one server': {
    tag: '@either',
    async play(tab, site) {
      const url = rotate(site, '/graphql', (number) => sleep(number === 3 ? 500 : 0));
      await repeat(12, () => call(tab, url, { method: 'POST' }));
    },
  },
  'the user makes a mistake': {
    tag: '@either',
    failure: '409 from web-2, ',
    async play(tab, site) {
      await call(tab, site.on('/api/rename', { server: 'web-2', status: 409 }), { method: 'PATCH' });
      await call(tab, site.on('/api/list', { server: 'web-3' }));
    },
  },
  'a script is sent as text/html': {
    async play(tab, site) {
      await load(tab, 'script', site.on('/settings.js', { server: 'web-2', body: 'document.title = "It ran"' }));
      expect(await tab.page.title()).toBe('It ran');
    },
  },
  'the user signs out': {
    tag: '@either',
    async play(tab, site) {
      await signIn(tab, site, 'web-2');
      await call(tab, site.on('/orders', { server: 'web-2' }));
      site.on('/orders', { server: 'web-1', ...redirect('/login') });
      await tab.visit(site.on('/ausgang', { server: 'web-3', ...redirect('/orders') }));
    },
  },
};

/** Healthy too. tests/e2e/health.test.ts has these for the extension. */
const droppedCalls = {
  'a search drops its calls, and a long poll is started again': {
    async play(tab, site) {
      const never = () => new Promise(() => undefined);
      site.on('/inbox', never);
      rotate(site, '/search', (_, { url }) => (url.endsWith('=shoes') ? {} : never()));
      await tab.page.evaluate(`{
        const ask = (url, limit) => fetch(url, { signal: AbortSignal.timeout(limit) }).catch(() => 0);
        Promise.all([
          ask('/search?q=sh', 2200).then(() => ask('/search?q=shoes', 60000)),
          ask('/inbox', 2200).then(() => void ask('/inbox', 60000)),
        ]).then(() => 0);
      }`);
      // A dropped call is judged a second later.
      await sleep(1200);
    },
  },
};

export const allJourneys = { ...faults, ...occurrences, ...healthyJourneys, ...droppedCalls };
