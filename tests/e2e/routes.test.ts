import { waitFor } from '../../scripts/browsers/wait-for.js';
import { balancer, everyCookie, expectServer } from '../support/balancer.js';
import { allowInPrivateWindows, stopBackground } from '../support/browser-controls.js';
import { expect, storeSettings, test } from '../support/e2e.js';
import { downloaded, fieldProblems, fill, openSettings, saveEntry, showView } from '../support/options-page.js';
import { expectSoundPage } from '../support/pictures.js';
import { expectText, press } from '../support/popup.js';
import { reattach } from '../support/reattach.js';
import { TestTab } from '../support/test-tab.js';

const canary = { site: '*.test', name: 'canary', route: { header: 'X-Canary', value: 'always' } };
const routeLine = expect.stringMatching(
  /^Route to canary: sending X-Canary: always to www\.site-\w+\.test:\d+ until \d/,
);

/** A sticky farm whose balancer also pins to the canary whoever reaches it. */
function farmWithCanary() {
  const balance = balancer({ fresh: 0 });
  return (request) =>
    request.headers['x-canary'] === 'always' || /SERVERID=c9|lane=canary/.test(request.headers.cookie)
      ? { server: 'canary', headers: request.headers['x-canary'] && { 'Set-Cookie': 'SERVERID=c9; Path=/' } }
      : balance(request);
}

async function switchToCanary(tab) {
  const popup = await tab.popup();
  await tab.leadsToNewDocument(() => press(popup, 'Switch to canary'));
  await expectServer(tab, 'canary');
  return popup;
}

const expectRules = (driver) =>
  expect.poll(() => driver.inside.evaluate(() => chrome.declarativeNetRequest.getSessionRules()));
const expectCookies = (driver, site) =>
  expect.poll(async () => (await everyCookie(driver, site.domain)).map(({ name, value }) => `${name}=${value}`));

test('a route and a link are entered on the options page, and exported @chrome', async ({ driver }) => {
  const options = await openSettings(driver);
  await press(options, 'Add server');
  await fill(options, { site: 'example.com', name: 'canary', routeName: 'Host' });
  await press(options, 'Save');
  await expect
    .poll(() => fieldProblems(options))
    .toEqual({
      routeName: `"Host" is the browser's own header, which a route cannot replace`,
      routeValue: 'must not be empty',
    });
  await fill(options, { routeName: 'X-Canary', routeValue: 'always' });
  await press(options, 'Save');
  await expectText(options, '#servers tbody').toContain('Header X-Canary: always');

  await press(options, 'Add link');
  await fill(options, { site: 'example.com', name: 'Logs', url: 'https://{server}.example.com/' });
  await press(options, 'Save');
  await expect.poll(() => fieldProblems(options)).toEqual({ url: expect.stringContaining('part of the host') });
  const url = 'https://logs.example.com/?q={requestId}&host={server}';
  await fill(options, { url });
  await press(options, 'Save');
  await expectText(options, '#links tbody').toContain(url);

  await saveEntry(options, 'Edit canary', { from: 'cookie', routeName: 'lane' });
  await press(options, 'Edit canary');
  await press(options, 'Edit Logs');
  await expectSoundPage(driver, options, 'sites-routes');
  await showView(options, 'team');
  await expectText(options, '#export').toContain('You have 1 server and 1 link.');
  await options.evaluate(() => {
    // Another test's export may be in the folder already.
    const { click } = HTMLAnchorElement.prototype;
    HTMLAnchorElement.prototype.click = function () {
      click.call(Object.assign(this, { download: 'routes.json' }));
    };
  });
  await press(options, 'Export settings');
  expect(JSON.parse(await downloaded(driver, 'routes.json'))).toEqual({
    version: 2,
    rules: [],
    servers: [{ site: 'example.com', name: 'canary', route: { cookie: 'lane', value: 'always' } }],
    links: [{ site: 'example.com', name: 'Logs', url }],
    ignoredSites: [],
  });
});

test("a header goes only with that tab's requests to that host, until Undo", async ({
  tab,
  site,
  secureSite,
  driver,
}) => {
  await storeSettings(driver, { servers: [canary] });
  const url = site.on('/', farmWithCanary());
  await tab.visit(url);
  const popup = await switchToCanary(tab);
  await tab.expectTooltip().toContainEqual(routeLine);
  await expectText(popup, '#farm .notice').toContain('Switched: this page came from canary. This tab sends X-Canary');
  await expectSoundPage(driver, popup, 'popup-route');

  const elsewhere = site.url('/to?other', 'other.test');
  site.on('/away', { status: 302, headers: { Location: site.url('/to?redirected', 'other.test') } });
  site.on('/to', { server: 'web-09' });
  await tab.page.evaluate(
    (urls) => Promise.all(urls.map((url) => fetch(url, { mode: 'no-cors' }).then(() => 0))),
    [
      '/to?own',
      '/away',
      elsewhere,
      site.url('/to?subdomain', `a.${site.hostname}`),
      site.url(`/to?${url}`, `cdn.${site.domain}`),
    ],
  );
  const other = await TestTab.open(driver);
  await other.visit(site.url('/to?tab'));
  await expectServer(other, 'web-09');
  await other.expectTooltip().not.toContainEqual(routeLine);
  await tab.visit(site.url('/away'));
  await tab.visit(secureSite.on('/', { server: 'web-08' }));
  const reached = site.requests.filter(({ url }) => url.startsWith('/to'));
  expect(reached).toHaveLength(7);
  expect(reached.filter(({ headers }) => headers['x-canary']).map(({ url }) => url)).toEqual(['/to?own']);
  expect(secureSite.requests.filter(({ headers }) => headers['x-canary'])).toEqual([]);

  await expectServer(tab, 'web-08');
  await tab.expectTooltip().toContainEqual(routeLine);
  await press(popup, 'Undo');
  await tab.expectTooltip().not.toContainEqual(routeLine);
  await expectCookies(driver, site).toEqual(['SERVERID=k7']);
  expect(secureSite.hits('/')).toBe(1);
  await tab.visit(url);
  await expectServer(tab, 'web-01');
});

test('a header ends after 30 minutes, with its entry and with its tab, also where the background had stopped', async ({
  tab,
  site,
  driver,
}) => {
  await storeSettings(driver, { servers: [canary] });
  await tab.visit(site.on('/', farmWithCanary()));
  const expectEnded = async () => {
    await expectRules(driver).toEqual([]);
    await expectCookies(driver, site).toEqual(['SERVERID=k7']);
  };

  const started = Date.now();
  await (await switchToCanary(tab)).close();
  await stopBackground(driver);
  await tab.reload();
  await tab.expectTooltip().toContainEqual(routeLine);
  expect(site.requests.findLast(({ url }) => url === '/').headers['x-canary']).toBe('always');
  const { scheduledTime } = await driver.inside.evaluate(() => chrome.alarms.get('routes'));
  expect(scheduledTime - 30 * 60_000).toBeGreaterThanOrEqual(started);
  expect(scheduledTime - 30 * 60_000).toBeLessThanOrEqual(Date.now());

  // Nobody waits half an hour: the stored end and the browser's alarm are both brought forward.
  await stopBackground(driver);
  await driver.inside.evaluate(async (key) => {
    const when = Date.now();
    const { [key]: record } = await chrome.storage.session.get(key);
    await chrome.storage.session.set({ [key]: record.replace(/"endsAt":\d+/, `"endsAt":${when}`) });
    await chrome.alarms.create('routes', { when: when + 100 });
  }, 'switches');
  await expectEnded();
  await tab.expectTooltip().not.toContainEqual(routeLine);
  expect(site.hits('/')).toBe(3);

  await tab.reload();
  await (await switchToCanary(tab)).close();
  await storeSettings(driver, {});
  await expectEnded();

  await storeSettings(driver, { servers: [canary] });
  await tab.reload();
  await (await switchToCanary(tab)).close();
  await stopBackground(driver);
  await driver.inside.evaluate((id) => chrome.tabs.remove(id), tab.id);
  await expectEnded();
});

test("a route's cookie leads to its server, and goes when another server is chosen", async ({ tab, site, driver }) => {
  await storeSettings(driver, { servers: [{ ...canary, route: { cookie: 'lane', value: 'canary' } }] });
  await tab.visit(site.on('/', farmWithCanary()));
  const popup = await switchToCanary(tab);
  await expectCookies(driver, site).toEqual(['lane=canary', 'SERVERID=k7']);
  await press(popup, 'Switch to web-01');
  await expectServer(tab, 'web-01');
  await expectCookies(driver, site).toEqual(['SERVERID=k7']);
});

test("the popup says so where the site's service worker takes the page past the header", async ({
  tab,
  secureSite,
  driver,
}) => {
  await storeSettings(driver, { servers: [canary] });
  const script = 'onfetch = (event) => event.respondWith(fetch(event.request));';
  secureSite.on('/worker.js', { headers: { 'Content-Type': 'text/javascript' }, body: script });
  const url = secureSite.on('/', ({ headers }) => ({ server: headers['x-canary'] ? 'canary' : 'web-01' }));
  await tab.visit(url);
  await tab.page.evaluate(async () => {
    await navigator.serviceWorker.register('/worker.js');
    await navigator.serviceWorker.ready;
  });
  const popup = await switchToCanary(tab);
  await tab.visit(`${url}?next`);
  await expectText(popup, '#farm .notice').toContain("this page came from web-01. The site's service worker fetched");
});

test('a header in a private window stays there, and ends with the window @either', async ({ ownBrowser, site }) => {
  let driver = await ownBrowser();
  driver = await reattach(driver, await allowInPrivateWindows(driver));
  await storeSettings(driver, { servers: [canary] });
  const window = await driver.inside.evaluate(() => chrome.windows.create({ incognito: true, url: 'about:blank' }));
  const secret = new TestTab(driver, window.tabs[0].id);
  await waitFor('the window', async () => (await secret.toolbar()).tooltip === 'Browser page');
  await secret.visit(site.on('/', farmWithCanary()));
  const popup = await switchToCanary(secret);
  await press(popup, 'Undo');
  await expectServer(secret, 'web-01');
  await press(popup, 'Switch to canary');
  await expectServer(secret, 'canary');
  await expectCookies(driver, site).toEqual([]);
  await driver.inside.evaluate((id) => chrome.windows.remove(id), window.id);
  await expectRules(driver).toEqual([]);
});
