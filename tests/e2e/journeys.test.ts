import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '../support/e2e.js';
import { call, importModule, load } from '../support/page-requests.js';
import { copiedReport, expectText, press } from '../support/popup.js';
import { expectSoundPopup, surveyBy } from '../support/surveys.js';
import { watchIcon } from '../support/toolbar.js';

// The rule's decisions are tested on the recorder. These show that each browser tells the recorder all that it needs.

/** A route that web-1, web-2 and web-3 answer in turn. */
function inRotation(reply, first = 1) {
  let turn = first - 1;
  return async (request) => {
    const number = 1 + (turn++ % 3);
    return { server: `web-${number}`, ...(await reply(number, request)) };
  };
}

async function repeat(count: number, step: (turn: number) => Promise<unknown>) {
  for (let turn = 0; turn < count; turn++) await step(turn);
}

const redirect = (Location: string, headers = {}) => ({ status: 302, headers: { Location, ...headers } });
const submit = (action: string) =>
  `document.body.innerHTML = '<form method="post" action="${action}"></form>'; document.forms[0].submit()`;

/** What the lead says, and that it is in view with its button in a popup of the greatest height that a browser gives. */
async function expectLead(popup, text: string | RegExp) {
  await expectText(popup, '#trouble').toMatch(text);
  expect(await popup.$eval('#trouble', (lead) => lead.getBoundingClientRect().bottom + scrollY)).toBeLessThan(600);
}

async function clearTrouble(popup) {
  await press(popup, 'Clear');
  await expectText(popup, '#trouble').toMatch(/^Cleared/);
}

test('a record, a job, a form’s key, a slow server and a clock are each found', async ({ tab, site, driver }) => {
  await tab.visit(site.on('/', { server: 'web-1' }));
  const [icon, popup] = [await watchIcon(tab), await tab.popup()];
  async function finds(line: string | RegExp) {
    await tab.expectTooltip().toContainEqual(typeof line === 'string' ? line : expect.stringMatching(line));
    await icon().toBe('marked');
  }
  async function clear() {
    await clearTrouble(popup);
    await icon().toBe('plain');
  }

  // The browser revalidates the copies that worked, and reports each 304 as a cached 200.
  const issue = (number, { headers }) =>
    number === 3 ? { status: 404 } : { status: headers['if-none-match'] ? 304 : 200, headers: { ETag: '"2"' } };
  site.on('/issues/2', inRotation(issue));
  await repeat(7, () => tab.visit(site.url('/issues/2')));
  await finds('Servers disagree: 404 from web-3, 200 from web-1 and web-2, /issues/2');
  await expectLead(popup, /^Servers disagree: .* Check every server/);
  await expectText(popup, '#recent li').toMatch(/^web-3 2 of 2 failed/);
  await expectSoundPopup(driver, popup, 'popup-finding');
  expect(await copiedReport(popup)).toMatch(
    /^Servers disagree: [^]*\n {2}404 \S+\/issues\/2: web-3\n[^]*survey '\S+\/issues\/2'\n$/,
  );
  await clear();

  site.on('/api/exports', { server: 'web-2', status: 202 });
  site.on(
    '/api/exports/4711',
    inRotation((number) => ({ status: number === 2 ? 200 : 404 })),
  );
  await call(tab, '/api/exports', { method: 'POST' });
  await repeat(9, () => call(tab, '/api/exports/4711'));
  await finds('Servers disagree: 404 from web-1 and web-3, 200 from web-2, /api/exports/4711');
  await expectLead(popup, 'Only web-2, which took the POST, knows it.');
  await clear();

  for (const [from, to] of ['12', '11', '22', '21']) {
    await tab.visit(site.on('/edit', { server: `web-${from}` }));
    site.on('/save', { server: `web-${to}`, status: from === to ? 200 : 500 });
    await tab.leave(submit('/save'));
  }
  await finds('Servers disagree: a form fails with 500 when it goes to another server than made it, POST /save');
  await expectText(popup, '#trouble').not.toMatch(/web-2 failed|Check every server/);
  await clear();

  const product = inRotation((number) => sleep(number === 2 ? 900 : 0));
  await repeat(15, (turn) => call(tab, site.on(`/product/${100 + turn}`, product)));
  await finds(/^Slow server: web-2, /);
  await clear();

  const date = (number) => ({ headers: { Date: new Date(Date.now() + (number === 2 ? 420_000 : 0)).toUTCString() } });
  site.on('/now', inRotation(date));
  await repeat(7, () => call(tab, '/now'));
  await finds('Clock: web-2 is 7 min ahead');
});

test('a lost session is found in any form, and an expiry or a page for others is not', async ({ tab, site }) => {
  const signIn = async (server, ...cookies) => {
    site.on('/eingang', { server, ...redirect('/', { 'Set-Cookie': cookies.map((pair) => `${pair}; HttpOnly`) }) });
    await tab.leave(submit('/eingang'));
  };
  await tab.visit(site.on('/', { server: 'web-1' }));
  const [icon, popup] = [await watchIcon(tab), await tab.popup()];
  site.on('/login', { server: 'web-1' });

  await signIn('web-2', 'k=1');
  let isExpired = false;
  site.on(
    '/orders',
    inRotation(() => (isExpired ? redirect('/login') : {})),
  );
  site.on(
    '/reports',
    inRotation(() => redirect('/login?next=/reports'), 2),
  );
  await repeat(3, () => call(tab, '/orders').then(() => call(tab, '/reports')));
  site.on(
    '/graphql',
    inRotation((number) => sleep(number === 3 ? 500 : 0)),
  );
  await repeat(12, () => call(tab, '/graphql', { method: 'POST' }));
  isExpired = true;
  await tab.visit(site.url('/orders'));
  await expectLead(popup, 'web-1 turned you away. Your session began on web-2.');
  await tab.expectTooltip().toHaveLength(2);
  await icon().toBe('plain');
  await press(popup, 'Check every server');
  await expectText(popup, '.checked').toContain('Every server answers alike');
  await clearTrouble(popup);

  await signIn('web-2', 'k=2');
  site.on(
    '/orders',
    inRotation((number) => (number === 2 ? {} : redirect('/'))),
  );
  await repeat(7, () => call(tab, '/orders'));
  await tab.expectTooltip().toContain('Lost session: accepted by web-2, refused by web-1 and web-3, /orders');
  await clearTrouble(popup);

  await tab.page.evaluate(() => [1, 2].map(() => navigator.sendBeacon('/')));
  site.on(
    '/graphql',
    inRotation((number) => ({ status: number === 2 ? 200 : 401 })),
  );
  await repeat(12, () => call(tab, '/graphql', { method: 'POST' }));
  await tab.expectTooltip().toContain('Lost session: accepted by web-2, refused by web-1 and web-3, POST /graphql');
  await clearTrouble(popup);

  site.on('/', { server: 'web-2', headers: { 'Set-Cookie': 'messages=; Max-Age=0' } });
  await signIn('web-1', 'sessionid=3', 'messages=hello');
  site.on(
    '/orders',
    inRotation((number) => (number === 3 ? redirect('/login') : {})),
  );
  await repeat(7, () => call(tab, '/orders'));
  await tab.expectTooltip().toContain('Lost session: web-3 refuses the session that the others accept, /orders');
});

test('a session that is dropped with a 200 is found, and so is a file where every answer renews a cookie', async ({
  tab,
  site,
}) => {
  await tab.visit(site.on('/', { server: 'web-1' }));
  for (const [home, other] of ['12', '23', '31']) {
    site.on('/cart', { server: `web-${home}` });
    site.on('/eingang', { server: `web-${home}`, ...redirect('/cart', { 'Set-Cookie': `k=${home}` }) });
    await tab.leave(submit('/eingang'));
    if (home === '1') await sleep(1200);
    await call(tab, '/cart');
    site.on('/cart', { server: `web-${other}`, headers: { 'Set-Cookie': `k=new${home}` } });
    await call(tab, '/cart');
  }
  await tab.expectTooltip().toContain('Lost session: a server drops the cookie that another has set, /cart');
  const popup = await tab.popup();
  await expectLead(popup, 'The servers need a shared session store');
  await clearTrouble(popup);

  let serial = 0;
  const renewed = () => ({ 'Set-Cookie': `k=${++serial}` });
  const file = inRotation((number) => ({ status: number === 2 ? 404 : 200, headers: renewed() }));
  site.on('/list', () => ({ server: 'web-1', headers: renewed() }));
  await repeat(6, (turn) => call(tab, '/list').then(() => call(tab, site.on(`/files/${turn < 3 ? 1 : 2}`, file))));
  await tab.expectTooltip().toContain('Servers disagree: 404 from web-2, 200 from web-1 and web-3, /files/2');
});

test('one failure gets its clue, and one press settles it', async ({ tab, site, target }) => {
  await tab.visit(site.on('/', { server: 'web-1', headers: { 'Set-Cookie': 'k=1' } }));
  const [icon, popup] = [await watchIcon(tab), await tab.popup()];
  async function checkSays(text: string) {
    await press(popup, 'Check every server', '#trouble');
    await expectText(popup, '#trouble .checked').toContain(text);
    await clearTrouble(popup);
  }

  site.on('/oauth/start', { server: 'web-1', ...redirect(site.url('/authorize?state=S', 'provider.test')) });
  site.on('/authorize', redirect(site.url('/oauth/callback?state=S')));
  site.on('/oauth/callback', { server: 'web-2', status: 400 });
  await tab.visit(site.url('/oauth/start'));
  await expectLead(popup, 'This sign-in began on web-1 and came back to web-2.');

  await tab.visit(site.url('/'));
  await call(tab, site.on('/hub/negotiate', { server: 'web-1' }), { method: 'POST' });
  await call(tab, `${site.on('/hub', { server: 'web-2', status: 404 })}?id=TOKEN`);
  await expectLead(popup, /The call before it went to web-1, .* they need affinity/);
  await icon().toBe('plain');
  await clearTrouble(popup);

  site.on(
    '/chunk.js',
    inRotation(() => ({ status: 404 })),
  );
  await importModule(tab, '/chunk.js');
  await expectLead(popup, '/chunk.js');
  expect(site.hits('/chunk.js')).toBe(1);
  await checkSays('No server has this file: 404 from web-1, web-2 and web-3. The page is from an older build');

  const stored = { server: 'web-2', status: 404, headers: { Age: '180', 'X-Varnish': '12 11' } };
  const fresh = inRotation(() => ({ headers: { 'Content-Type': 'text/javascript' } }));
  await load(
    tab,
    'script',
    site.on('/app.js', (request) => (request.url === '/app.js' ? stored : fresh(request))),
  );
  await expectLead(popup, /^Failed request: 404 from Varnish, .*Varnish kept 3 min ago.*purge it/);
  await expectText(popup, '#trouble').not.toContain('web-2');
  await checkSays("Only the cache's copy is bad");

  await load(
    tab,
    'img',
    site.on(
      '/logo.png',
      inRotation((number) => ({ status: number === 1 ? 404 : 200 })),
    ),
  );
  await checkSays('404 from web-1, 200 from web-2 and web-3.');

  // Firefox does not report that it withheld a successful response, so there it takes a status to show the call.
  const allow = ({ origin }) => origin && { 'Access-Control-Allow-Origin': origin };
  const api = inRotation((number, { headers }) => ({ headers: number === 2 ? {} : allow(headers) }));
  const first = { server: 'web-2', status: target === 'firefox' ? 400 : 200 };
  site.on('/stock', (request) => (request.url.includes('?') && site.hits('/stock') === 2 ? first : api(request)));
  const stock = site.url('/stock', `api.${site.domain}`);
  await call(tab, stock);
  await expectText(popup, '#requests').toContain(`api.${site.domain}`);
  await call(tab, `${stock}?item=3`, { headers: { Accept: 'application/json' } });
  await checkSays('blocked by CORS from web-2, 200 from web-1 and web-3.');
  const { url, headers } = site.requests.findLast(({ url }) => url.startsWith('/stock'));
  expect([url, headers.origin, headers.accept, headers.cookie]).toEqual([
    '/stock?item=3',
    site.url(''),
    'application/json',
    undefined,
  ]);
  expect(site.requests.findLast(({ url }) => url === '/logo.png').headers.cookie).toBe('k=1');
});

test('a hang is told with its pin, while it lasts, and for the page itself', async ({ tab, site }) => {
  const never = () => new Promise(() => undefined);
  for (const path of ['/cart', '/checkout', '/pay']) site.on(path, never);
  site.on('/', ({ headers }) => ({
    server: 'web-1',
    headers: headers.cookie ? {} : { 'Set-Cookie': 'SERVERID=web-1' },
  }));
  await tab.visit(site.url('/'));
  await tab.reload();
  await tab.page.evaluate(() => {
    fetch('/cart', { signal: AbortSignal.timeout(4000) }).catch(() => 0);
    fetch('/checkout').catch(() => 0);
  });
  await tab
    .expectTooltip()
    .toContainEqual(expect.stringMatching(/^Failed request: no answer in [45] s, \/cart \(pinned to web-1\)$/));
  await sleep(5000);
  await tab
    .expectTooltip()
    .toContainEqual(expect.stringMatching(/no answer in \d\d s, \/checkout \(pinned to web-1\) \(and 1 more\)$/));
  // Firefox cuts off the page's calls as soon as it starts to leave, and such a call does not count.
  await tab.type(site.url('/pay'));
  await sleep(10_000);
  await tab.expectTooltip().toContainEqual(expect.stringMatching(/no answer in \d\d s, \/pay .*\(and [12] more\)$/));
});

test('a survey tells of a server that has gone, and its slow server reaches the tooltip', async ({ tab, site }) => {
  let [servers, turn] = [['web-1', 'web-2', 'web-3'], 0];
  site.on('/', async () => {
    const server = servers[turn++ % servers.length];
    return sleep(server === 'web-3' ? 700 : 0, { server });
  });
  await tab.visit(site.url('/'));
  const popup = await tab.popup();
  await surveyBy(popup, 'Survey farm');
  await tab.expectTooltip().toContainEqual(expect.stringMatching(/^Slow server: web-3, /));
  servers = ['web-1', 'web-4'];
  await surveyBy(popup, 'Survey farm');
  await expectText(popup, '#farm').toMatch(/web-2 and web-3 answered \S+ s ago, and not now\./);
});
