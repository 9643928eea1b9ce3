import { waitFor } from '../../scripts/browsers/wait-for.js';
import { stopBackground } from '../support/browser-controls.js';
import { expect, test } from '../support/e2e.js';
import { expectSoundPage } from '../support/pictures.js';
import { expectText, expectTexts, press } from '../support/popup.js';
import { inTurn } from '../support/test-site.js';

function fetchAll(tab, urls: string[], options = {}) {
  return tab.page.evaluate(
    async (urls, options) =>
      void (await Promise.allSettled(urls.map((url) => fetch(url, { cache: 'no-store', ...options })))),
    urls,
    options,
  );
}

test('fetches, frames, assets and WebSockets are grouped by host and server', async ({ tab, site, driver }) => {
  site.on('/image', { server: 'web-02' });
  site.on('/inner', { server: 'web-02', body: '<img src="/image?deep">' });
  site.on('/frame', { server: 'web-02', body: '<iframe src="/inner"></iframe>' });
  site.on('/socket', { server: 'web-03' });
  site.on('/down', { drop: true });
  const headers = { 'Access-Control-Allow-Origin': '*' };
  site.on('/fine', { server: 'api-01', headers });
  site.on('/stock', { server: 'api-01', status: 500, headers });
  await tab.visit(site.on('/', { server: 'web-01', body: '<iframe src="/frame"></iframe><img src="/image">' }));
  await tab.page.evaluate(
    () => new Promise((resolve) => (new WebSocket(`ws://${location.host}/socket`).onopen = () => resolve(0))),
  );

  const apiHost = site.hostname.replace('www', 'api');
  await fetchAll(tab, [site.url('/stock', apiHost)]);
  await fetchAll(tab, [site.url('/fine', apiHost), '/down', site.url('/fine', 'elsewhere.test')]);

  const popup = await tab.popup();
  await expectTexts(popup, '#requests :is(h3, summary)').toEqual([
    site.host,
    'web-02 4',
    'web-03 1',
    'no name 1 · 1 failed',
    `${apiHost}:${site.port}`,
    'api-01 2 · 1 failed',
    'Requests to other sites: 1',
  ]);
  await press(popup, 'api-01');
  await expectTexts(popup, '#requests li').toEqual([
    expect.stringMatching(/^500 \/stock fetch [\d:]+ Check every server$/),
    '200 /fine fetch',
  ]);
  await tab
    .expectTooltip()
    .toEqual(['Server: web-01', expect.anything(), 'Failed request: 500 from api-01, /stock (and 1 more)']);
  await press(popup, 'no name');
  await expectSoundPage(driver, popup, 'popup-requests');
});

test("a third party's failure changes neither badge nor tooltip", async ({ tab, site }) => {
  site.on('/ad', { server: 'ads-01', status: 500, headers: { 'Access-Control-Allow-Origin': '*' } });
  await tab.visit(site.on('/', { server: 'web-01' }));
  await fetchAll(tab, [site.url('/ad', 'elsewhere.test')]);
  await expectText(await tab.popup(), '#requests summary').toBe('ads-01 1 · 1 failed');
  await tab.keepsShowing('Server: web-01', '01');
  await tab.expectTooltip().toHaveLength(2);
});

test('counts stay exact past the list and across a stopped background', async ({ tab, site, driver }) => {
  site.on('/api', inTurn({ server: 'web-01' }, { server: 'web-01' }, { server: 'web-02', status: 503 }));
  await tab.visit(site.on('/', { server: 'web-01' }));
  const popup = await tab.popup();
  await fetchAll(tab, Array(150).fill('/api'));
  await expectTexts(popup, '#requests summary').toEqual(['web-01 100', 'web-02 50 · 50 failed']);
  await stopBackground(driver);
  await fetchAll(tab, Array(150).fill('/api'));
  await expectTexts(popup, '#requests summary').toEqual(['web-01 200', 'web-02 100 · 100 failed']);
  await press(popup, 'web-01');
  await expectTexts(popup, '#requests li').toEqual([...Array(10).fill('200 /api fetch'), 'The latest 10 of 200.']);
});

test('requests stay with their page, also late ones and after Back', async ({ tab, site }) => {
  let answer;
  site.on('/late', () => new Promise((resolve) => (answer = resolve)));
  site.on('/one', { server: 'web-07' });
  site.on('/two', { server: 'web-08' });
  site.on('/b', { server: 'web-02', body: '<img src="/two">' });
  site.on('/c', { server: 'web-03', body: '<img src="/two?c">' });
  await tab.visit(site.on('/a', { server: 'web-01', body: '<img src="/one">' }));
  const popup = await tab.popup();
  await tab.leave('location.href = "/b"');
  await expectTexts(popup, '#requests summary').toEqual(['web-08 1']);
  await tab.leave('history.back()');
  await expectTexts(popup, '#requests summary').toEqual(['web-07 1']);

  await tab.leave('navigator.sendBeacon("/late"); location.href = "/c"');
  await waitFor('the beacon', () => answer !== undefined);
  answer({ server: 'web-09', status: 500 });
  await fetchAll(tab, ['/two']);
  await expectTexts(popup, '#requests summary').toEqual(['web-08 2']);
});

test('the cookie names the first requests of a first visit, which wakes the background', async ({
  tab,
  site,
  driver,
}) => {
  site.on('/image', {});
  site.on('/', { headers: { 'Set-Cookie': 'SERVERID=web1' }, body: '<img src="/image?1"><img src="/image?2">' });
  await stopBackground(driver);
  await tab.visit(site.url('/'));
  await expectTexts(await tab.popup(), '#requests summary').toEqual(['web1 2']);

  // Of a new tab, the extension does not even know yet whether it is private.
  await stopBackground(driver);
  const url = site.url('/', `shop.${site.domain}`);
  const tabId = await driver.inside.evaluate(async (url) => (await chrome.tabs.create({ url })).id, url);
  await expectTexts(await driver.openPopup(tabId), '#requests summary').toEqual(['web1 2']);
});

test('with only a cookie, each request is named by the cookie that it carried', async ({ tab, site, driver }) => {
  const balancer = ({ headers }) => (headers.cookie ? {} : { headers: { 'Set-Cookie': 'SERVERID=web2' } });
  site.on('/api', balancer);
  await tab.visit(site.on('/', { headers: { 'Set-Cookie': 'SERVERID=web1' }, body: '<img src="/api">' }));
  await tab.shows('Server: web1 (from cookie)', '1');
  const popup = await tab.popup();
  await fetchAll(tab, ['/api']);
  await fetchAll(tab, ['/api'], { credentials: 'omit' });
  await expectTexts(popup, '#requests summary').toEqual(['web1 2', 'web2 1']);

  await stopBackground(driver);
  await fetchAll(tab, ['/api']);
  await expectTexts(popup, '#requests summary').toEqual(['web1 3', 'web2 1']);

  site.on('/api', {});
  await fetchAll(tab, ['/api'], { credentials: 'omit' });
  await expectTexts(popup, '#requests summary').toEqual(['web1 3', 'web2 1', 'no name 1']);
  expect(site.hits('/api')).toBe(5);
});
