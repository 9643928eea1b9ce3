// What the browsers themselves do, where a workaround rests on it and no other test would notice a change. When one of
// these fails in a new browser, the workaround whose comment names it may go.
import { waitFor } from '../../scripts/browsers/wait-for.js';
import { expect, test } from '../support/e2e.js';
import { call } from '../support/page-requests.js';

/** Listens from one of the extension's pages, and gives a function that polls what was heard. */
async function hear({ inside }, event: string, pattern: string, options: string[] = []) {
  const index = await inside.evaluate(
    (event, pattern, options) => {
      const heard = [];
      const listener = (details) => void heard.push(details);
      chrome.webRequest[event].addListener(listener, { urls: [pattern] }, options);
      const stop = () => chrome.webRequest[event].removeListener(listener);
      return (globalThis.listeners ??= []).push({ heard, stop }) - 1;
    },
    event,
    pattern,
    options,
  );
  const read = () => inside.evaluate((index) => globalThis.listeners[index].heard, index);
  return { read, first: () => waitFor(event, async () => (await read())[0]) };
}

test.afterEach(({ driver }) =>
  driver.inside.evaluate(() => globalThis.listeners?.splice(0).forEach(({ stop }) => stop())),
);

const valuesOf = (headers, wanted) =>
  headers.flatMap(({ name, value }) => (name.toLowerCase() === wanted ? value : []));

test('how a call is reported', async ({ tab, secureSite: site, driver, target }) => {
  const isChromium = target === 'chrome';
  await tab.visit(site.on('/', { headers: { 'Set-Cookie': 'k=1' } }));
  const pattern = `https://${site.hostname}/call`;
  const sent = await hear(driver, 'onSendHeaders', pattern, ['requestHeaders']);
  const answered = await hear(driver, 'onResponseStarted', pattern, ['responseHeaders']);
  const withPort = await hear(driver, 'onSendHeaders', site.url('/call'));
  await call(tab, site.on('/call', { headers: { 'X-Build': ['1', '2'] } }), { method: 'POST' });
  const [request, response] = [await sent.first(), await answered.first()];

  await test.step('the status line of HTTP/2', () => {
    expect(response.statusLine).toMatch(isChromium ? /^HTTP\/1\.1 200$/ : /^HTTP\/2/);
  });
  await test.step('a header that was sent twice', () => {
    expect(valuesOf(response.responseHeaders, 'x-build')).toEqual(isChromium ? ['1', '2'] : ['1, 2']);
  });
  await test.step('the request headers that take extraHeaders', () => {
    const counts = ['cookie', 'origin', 'accept-encoding'].map((name) => valuesOf(request.requestHeaders, name).length);
    expect(counts).toEqual(isChromium ? [0, 0, 0] : [1, 1, 1]);
  });
  await test.step('time stamps', () => {
    expect([request, response].every(({ timeStamp }) => Number.isInteger(timeStamp))).toBe(!isChromium);
  });
  await test.step('a match pattern with a port', async () => {
    expect(await withPort.read()).toHaveLength(isChromium ? 1 : 0);
  });
  await test.step('a redirect that CORS forbids', async () => {
    const host = `api.${site.domain}`;
    const end = await hear(driver, isChromium ? 'onErrorOccurred' : 'onResponseStarted', `https://${host}/*`);
    site.on('/moved', { status: 302, headers: { Location: '/' } });
    await call(tab, site.url('/moved', host));
    expect(await end.first()).toMatchObject(isChromium ? { error: 'net::ERR_FAILED' } : { statusCode: 0 });
  });
  await test.step('the other browser’s kinds of request', async () => {
    const listen = (type) =>
      chrome.webRequest.onCompleted.addListener(() => 0, { urls: ['*://none.test/'], types: [type] });
    await expect(driver.inside.evaluate(listen, isChromium ? 'beacon' : 'webbundle')).rejects.toThrow(/types/);
  });
  await test.step('service workers on an extension’s page', async () => {
    expect(await driver.inside.evaluate(() => navigator.serviceWorker !== undefined)).toBe(isChromium);
  });
  await test.step('a header that a rule removes', async () => {
    const change = (rules) =>
      driver.inside.evaluate((rules) => chrome.declarativeNetRequest.updateSessionRules(rules), rules);
    const action = { type: 'modifyHeaders', responseHeaders: [{ header: 'X-Build', operation: 'remove' }] };
    const headers = await hear(driver, 'onHeadersReceived', pattern, ['responseHeaders']);
    await change({ addRules: [{ id: 1, action, condition: { urlFilter: site.url('/call') } }] });
    await call(tab, '/call').finally(() => change({ removeRuleIds: [1] }));
    expect(valuesOf((await headers.first()).responseHeaders, 'x-build')).toEqual(isChromium ? ['1', '2'] : []);
  });
});

test('what Chromium decides by itself @chrome', async ({ tab, site: other, secureSite: site, driver }) => {
  const session = await tab.page.createCDPSession();
  await tab.visit(site.on('/', { headers: { 'Set-Cookie': 'k=1', 'Strict-Transport-Security': 'max-age=60' } }));

  await test.step('an upgrade to HTTPS', async () => {
    const redirects = await hear(driver, 'onBeforeRedirect', `http://${site.hostname}/*`, ['responseHeaders']);
    await tab.visit(site.url('/').replace('https', 'http'));
    const { statusCode, responseHeaders } = await redirects.first();
    expect([statusCode, valuesOf(responseHeaders, 'non-authoritative-reason')]).toEqual([307, ['HSTS']]);
  });
  await test.step('a cookie without SameSite', async () => {
    await tab.visit(other.on('/', {}));
    const reasons = [];
    session.on('Network.requestWillBeSentExtraInfo', ({ associatedCookies }) =>
      reasons.push(...associatedCookies.flatMap(({ blockedReasons }) => blockedReasons)),
    );
    await session.send('Network.enable');
    await call(tab, site.url('/'), { mode: 'no-cors', credentials: 'include' });
    await expect.poll(() => reasons).toContainEqual(expect.stringContaining('SameSiteUnspecifiedTreatedAsLax'));
  });
  await test.step('the headers of a fetch without CORS', async () => {
    const options = ['responseHeaders', 'extraHeaders'];
    const pattern = `https://${site.hostname}/opaque`;
    const heard = [
      await hear(driver, 'onHeadersReceived', pattern, options),
      await hear(driver, 'onResponseStarted', pattern, options),
    ];
    await call(tab, site.on('/opaque', { server: 'web-1' }), { mode: 'no-cors' });
    const names = await Promise.all(
      heard.map(async ({ first }) => valuesOf((await first()).responseHeaders, 'x-responseorigin')),
    );
    expect(names).toEqual([['web-1'], []]);
  });
  await test.step('a database that is full', async () => {
    await session.send('Storage.overrideQuotaForOrigin', { origin: other.url(''), quotaSize: 1 });
    const error = await tab.page.evaluate(
      () =>
        new Promise((resolve) => {
          const opening = indexedDB.open('full');
          const tell = ({ target: { error } }) => resolve([error?.name, error?.message]);
          opening.onupgradeneeded = () => {
            opening.result.createObjectStore('all').put(crypto.getRandomValues(new Uint8Array(60_000)), 1);
            opening.transaction.onabort = opening.transaction.oncomplete = tell;
          };
          opening.onerror = tell;
        }),
    );
    expect(error).toEqual(['QuotaExceededError', '']);
  });
});
