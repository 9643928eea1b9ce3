import { setTimeout as sleep } from 'node:timers/promises';
import { expect, sessionStorageOf, storeSettings, test } from '../support/e2e.js';
import { expectSoundPage } from '../support/pictures.js';
import { expectText, expectTexts, press, textsOf } from '../support/popup.js';
import { surveyBy } from '../support/surveys.js';
import { TestTab } from '../support/test-tab.js';
import { watchIcon } from '../support/toolbar.js';

/** Longer than the background takes to judge a dropped call and to paint. */
const judged = () => sleep(1400);

test('a search box, long polls, a stream, a slow path, a cache, leaving and sleeping raise nothing', async ({
  tab,
  secureSite: site,
  driver,
}) => {
  const inRotation = (reply) => {
    let turn = 0;
    return async (request) => {
      const index = turn++ % 3;
      return { server: `api-0${index + 1}`, ...(await reply(index, request)) };
    };
  };
  const never = () => new Promise(() => undefined);
  site.on(
    '/search',
    inRotation((_, { url }) => (url.endsWith('=shoes') ? {} : never())),
  );
  site.on(
    '/poll',
    inRotation((index) => sleep(index === 0 ? 600 : 0)),
  );
  site.on('/inbox', never);
  site.on(
    '/feed',
    (_, response) =>
      void response
        .writeHead(200, { 'Content-Type': 'text/event-stream', 'X-ResponseOrigin': 'api-01' })
        .write(':\n\n'),
  );
  site.on(
    '/report',
    inRotation(() => sleep(400)),
  );
  site.on(
    '/price',
    inRotation((index) => sleep(index === 0 ? 400 : 0, { headers: { 'X-Cache': index === 0 ? 'MISS' : 'HIT' } })),
  );
  site.on(
    '/stock',
    inRotation((_, { url }) => (url.includes('?') ? never() : {})),
  );
  await tab.visit(site.on('/', { server: 'web-01' }));
  await tab.shows('Server: web-01', '01');
  const icon = await watchIcon(tab);
  const popup = await tab.popup();

  await tab.page.evaluate(async () => {
    const ask = (url, limit = 60_000) =>
      fetch(url, { cache: 'no-store', signal: AbortSignal.timeout(limit) })
        .then((response) => response.text())
        .catch(() => 0);
    const inTurn = async (...calls) => {
      for (const [url, limit] of calls) await ask(url, limit);
    };
    await ask('/stock');
    void ask('/stock?left-behind');
    await Promise.all([
      inTurn(
        ['/search?q=shoes'],
        ['/search?q=s', 200],
        ['/search?q=sh', 2200],
        ['/search?q=sho', 400],
        ['/search?q=shoes'],
      ),
      ask('/inbox', 3100).then(() => void ask('/inbox')),
      ask('/feed', 3100),
      ...['/poll', '/report', '/price'].map((url) => inTurn(...Array(9).fill([url]))),
    ]);
  });
  await expectText(popup, '.waiting').toContain('/stock waiting for');
  await judged();
  await tab.expectTooltip().toHaveLength(2);

  // The page cancels its calls as it goes, like a router.
  await tab.leave('window.stop(); location.href = "/?next"');
  await tab.page.evaluate(() => void fetch('/stock?asleep', { signal: AbortSignal.timeout(3000) }).catch(() => 0));
  await expect.poll(() => site.requests.some(({ url }) => url === '/stock?asleep')).toBe(true);
  const { pid } = driver.running.browser.process();
  process.kill(-pid, 'SIGSTOP');
  await sleep(3500).finally(() => process.kill(-pid, 'SIGCONT'));
  await judged();
  await tab.expectTooltip().toHaveLength(2);
  await icon().toBe('plain');
  expect(await textsOf(popup, '#trouble, #recent, .waiting')).toEqual([]);
});

test('among twenty pods the sick come first, and every name can be told apart and read whole @either', async ({
  tab,
  site,
  driver,
}) => {
  const pods = Array.from(
    { length: 20 },
    (_, index) => `checkout-frontend-production-7c9d8f6b54-${(index * 1234567 + 36 ** 4).toString(36)}`,
  );
  const short = (index) => `checkout…${pods[index].slice(-5)}`;
  const asPod = (reply) => {
    let turn = 0;
    return async () => {
      const index = turn++ % 20;
      return { server: pods[index], ...(await reply(index)) };
    };
  };
  site.on(
    '/cart',
    asPod((index) => sleep(index === 11 ? 900 : 0, { status: index === 17 ? 500 : 200 })),
  );
  site.on(
    '/',
    // The tab itself gets no pin, since its calls go to every pod.
    asPod((index) => ({ headers: site.hits('/') > 1 ? { 'Set-Cookie': `SERVERID=pod${index}; Path=/` } : {} })),
  );
  await tab.visit(site.url('/'));
  await tab.expectTooltip().toContain(`Server: ${pods[0]}`);
  await tab.page.evaluate(async () => {
    for (let turn = 0; turn < 60; turn++) await fetch('/cart');
  });
  const popup = await tab.popup();
  await expectText(popup, '#trouble').toContain(`500 from ${pods[17]}, 200 from 19 servers, /cart`);
  await expectText(popup, '#trouble').toContain(`${pods[11]} is slow`);
  const shortNames = (within) => popup.$$eval(`${within} .short`, (names) => names.map((name) => name.textContent));
  await expect.poll(() => textsOf(popup, '#recent .short')).toEqual([short(17), short(11), expect.any(String)]);
  expect([await textsOf(popup, '#requests .short'), new Set(await shortNames('#requests')).size]).toEqual([
    [short(17)],
    20,
  ]);
  await surveyBy(popup, 'Survey farm');
  await popup.$eval('.folded-servers > summary', (summary) => summary.click());
  await expectTexts(popup, '.surveyed button').toContain(`Switch to ${short(5)}`);

  await popup.bringToFront();
  await popup.evaluate(() => document.body.classList.remove('own-window'));
  await popup.evaluate(() => document.querySelector('#requests summary').focus());
  await popup.keyboard.press('Tab');
  await popup.keyboard.down('Shift');
  await popup.keyboard.press('Tab');
  await popup.keyboard.up('Shift');
  const widthOf = (element) => element.getBoundingClientRect().width;
  expect(await popup.$eval('#requests summary:focus .whole', widthOf)).toBeGreaterThan(50);
  await expectSoundPage(driver, popup, 'popup-twenty-pods');

  await popup.evaluate(() => document.querySelector('#trouble [aria-label^=Clear]').focus());
  await press(popup, 'Clear');
  await expectText(popup, '#trouble:focus-within').toContain('Cleared.');

  await popup.$$eval('.surveyed button', (buttons) => buttons.at(-1).focus());
  await tab.leadsToNewDocument(() => popup.keyboard.press('Enter'));
  const resultOfPress = () => {
    const result = document.activeElement.closest('#farm .notice');
    if (!result) return `The focus is on ${document.activeElement.tagName}.`;
    const { top, bottom } = result.getBoundingClientRect();
    return top >= 0 && bottom <= innerHeight ? result.innerText : `It lies at ${top}–${bottom} of ${innerHeight}.`;
  };
  await expect.poll(() => popup.evaluate(resultOfPress), { timeout: 5000 }).toContain('Undo');
});

test('the log link of a cached page is for the time at which the copy was made', async ({ tab, site, driver }) => {
  const links = [{ site: site.hostname, name: 'Logs', url: 'https://logs.test/?q={requestId}&at={timeMs}' }];
  await storeSettings(driver, { version: 2, links });
  const before = Date.now();
  await tab.visit(site.on('/', { server: 'web-01', headers: { Age: '3600', 'CF-Ray': '230b030023ae2822-SJC' } }));
  const popup = await tab.popup();
  await expectText(popup, '#log').toContain('copy made 60 min ago');
  const query = new URL(await popup.$eval('#log a', ({ href }) => href)).searchParams;
  expect(query.get('q')).toBe('230b030023ae2822');
  expect(Math.abs(Number(query.get('at')) + 3_600_000 - before)).toBeLessThan(Date.now() - before);
  await expectSoundPage(driver, popup, 'popup-cached-log-line');
});

test('a new server’s failure shows after more servers than the page’s list holds @either', async ({ tab, site }) => {
  site.on('/item', ({ url }) => ({ server: `web-${url.split('?')[1]}` }));
  site.on('/cart', { server: 'web-new', status: 500 });
  await tab.visit(site.on('/', { server: 'web-1' }));
  await tab.page.evaluate(async () => {
    await Promise.all(Array.from({ length: 210 }, (_, index) => fetch(`/item?${index}`)));
    await fetch('/cart');
  });
  await tab.expectTooltip().toContain('Failed request: 500 from web-new, /cart');
  const popup = await tab.popup();
  await expectText(popup, '#trouble .headline').toBe('Failed request: 500 from web-new, /cart');
  await expectText(popup, '#requests summary').toMatch(/^web-new 1 · 1 failed Other servers/);
});

test('an open tab keeps its site’s labels while another meets 400 hosts @either', async ({ tab, site, driver }) => {
  for (const server of ['web-01', 'api-01']) await tab.visit(site.on('/', { server }));
  await tab.shows('Server: api-01', 'a01');

  // A host that pins its visitor is remembered, even where it only redirects.
  site.on('/hop', ({ url }) => {
    const next = Number(url.split('?')[1]) + 1;
    const onward = { status: 302, headers: { Location: site.url(`/hop?${next}`, `h${next}.test`) } };
    const { status, headers } = next % 16 === 0 ? {} : onward;
    return { server: 'web-01', status, headers: { ...headers, 'Set-Cookie': 'SERVERID=s1' } };
  });
  const other = await TestTab.open(driver);
  for (let host = 0; host < 400; host += 16) await other.visit(site.url(`/hop?${host}`, `h${host}.test`));
  const stored = async () => Object.keys(await sessionStorageOf(driver)).join();
  await expect.poll(stored).toContain('site:ordinary:h399.test');
  expect(await stored()).not.toContain('site:ordinary:h0.test');

  await tab.reload();
  await tab.shows('Server: api-01', 'a01');
});
