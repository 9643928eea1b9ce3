import { waitFor } from '../../scripts/browsers/wait-for.js';
import { expect, test } from '../support/e2e.js';
import { inTurn } from '../support/test-site.js';
import { TestTab } from '../support/test-tab.js';

test('loading and reloading a page names each server in turn, or none', async ({ tab, site }) => {
  await tab.visit(site.on('/', inTurn({ server: 'web-01' }, { server: 'web-02' }, {})));
  await tab.shows('Server: web-01', '01');
  await tab.reload();
  await tab.shows('Server: web-02', '02');
  await tab.reload();
  await tab.shows('No server name in the response', '');
});

test('the header counts in any letter case, repeated, and in any encoding', async ({ tab, site }) => {
  const cases = [
    [{ 'x-responseorigin': 'A' }, 'A', 'A'],
    [{ 'X-RESPONSEORIGIN': ['B', 'B'] }, 'B', 'B'],
    [{ 'X-ResponseOrigin': Buffer.from('zürich').toString('latin1') }, 'zürich', 'zür'],
    [{ 'X-ResponseOrigin': 'gävle' }, 'gävle', 'gäv'],
  ];
  for (const [headers, name, badge] of cases) {
    await tab.visit(site.on('/', { headers }));
    await tab.shows(`Server: ${name}`, badge);
  }
});

test('after redirects the last server is named, or none', async ({ tab, site }) => {
  site.on('/end', inTurn({ server: 'web-03' }, {}));
  site.on('/middle', { server: 'web-02', status: 307, headers: { Location: '/end' } });
  const start = site.on('/start', { server: 'web-01', status: 302, headers: { Location: '/middle' } });
  await tab.visit(start);
  await tab.shows('Server: web-03', '03');
  await tab.visit(start);
  await tab.shows('No server name in the response', '');
});

test("error pages name their server, also where the browser's own page stands in, and a network error none", async ({
  tab,
  site,
}) => {
  await tab.visit(site.on('/missing', { server: 'web-01', status: 404 }));
  await tab.shows('Server: web-01', '01');
  await tab.visit(site.on('/broken', { server: 'web-02', status: 503 }));
  await tab.shows('Server: web-02', '02');
  await tab.visit(site.on('/empty', { server: 'web-03', status: 500, body: '' }));
  await tab.shows('Server: web-03', '03');
  site.on('/empty', { drop: true });
  await tab.reload();
  await tab.shows(/^No response: (net::ERR_|NS_ERROR_)/, '');
});

test("the browser's own pages name no server", async ({ tab, site, driver }) => {
  for (const url of ['about:blank', driver.running.urlOf('NOTICES.txt')]) {
    await tab.visit(site.on('/', { server: 'web-01' }));
    await tab.shows('Server: web-01', '01');
    await tab.visit(url);
    await tab.shows('Browser page', '');
  }
});

test('a 204, a download and a stopped load leave the page and its name', async ({ tab, site }) => {
  await tab.visit(site.on('/', { server: 'web-01' }));
  const replies = {
    '/nothing': { server: 'web-02', status: 204 },
    '/file': { server: 'web-03', headers: { 'Content-Type': 'application/zip' } },
    '/': { server: 'web-04', headers: { 'Content-Disposition': 'attachment; filename=report.bin' } },
    '/never': () => undefined,
  };
  for (const [path, reply] of Object.entries(replies)) {
    const hits = site.hits(path);
    await tab.page.evaluate((url) => void setTimeout(() => (location.href = url)), site.on(path, reply));
    await waitFor(path, () => site.hits(path) > hits);
    await tab.keepsShowing('Server: web-01', '01');
  }
  await tab.visit(site.on('/', {}));
  await tab.shows('No server name in the response', '');
});

test('frames and requests from other servers change nothing', async ({ tab, site }) => {
  site.on('/frame', { server: 'web-02' });
  site.on('/api', { server: 'web-03' });
  await tab.visit(site.on('/', { server: 'web-01', body: '<iframe src="/frame"></iframe><img src="/api">' }));
  site.on('/', { server: 'web-04' });
  await tab.page.evaluate(async () => void (await fetch('/')));
  expect([site.hits('/frame'), site.hits('/api'), site.hits('/')]).toEqual([1, 1, 2]);
  await tab.keepsShowing('Server: web-01', '01');
});

test('tabs that load one address at once each name their own server', async ({ driver, site }) => {
  let count = 0;
  const url = site.on('/', () => ({ server: `web-${++count}`, body: `<title>${count}</title>` }));
  const tabs = [];
  while (tabs.length < 4) tabs.push(await TestTab.open(driver));
  await Promise.all(tabs.map((tab) => tab.visit(url)));
  for (const tab of tabs) {
    const number = await tab.page.title();
    await tab.shows(`Server: web-${number}`, number);
  }
});

test('hammering reload ends on the server of the page that stays', async ({ tab, site, driver }) => {
  let count = 0;
  await tab.visit(site.on('/', () => ({ server: `web-${++count}`, body: `<title>${count}</title>` })));
  await driver.inside.evaluate(async (id) => {
    for (const pause of [0, 5, 10, 20, 30, 40, 15, 5]) {
      await chrome.tabs.reload(id);
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }, tab.id);
  await expect(async () => {
    const [number, { tooltip }] = [await tab.page.title(), await tab.toolbar()];
    expect([Number(number) > 1, tooltip.split('\n')[0]]).toEqual([true, `Server: web-${number}`]);
  }).toPass({ timeout: 15_000 });
});

test('forms, refreshes, new windows and the source view are pages too', async ({ tab, site, driver }) => {
  site.on('/posted', { server: 'web-02' });
  await tab.visit(site.on('/', { server: 'web-01', body: '<form method="post" action="/posted"></form>' }));
  await tab.leave('document.forms[0].submit()');
  await tab.shows('Server: web-02', '02');

  site.on('/isolated', { server: 'web-04', headers: { 'Cross-Origin-Opener-Policy': 'same-origin' } });
  await tab.type(site.on('/refresh', { server: 'web-03', headers: { Refresh: '0; url=/isolated' } }));
  await tab.shows('Server: web-04', '04');

  const before = await driver.tabIds();
  await tab.page.evaluate((url) => void open(url), site.on('/opened', { server: 'web-05' }));
  const opened = await waitFor('a window', async () => (await driver.tabIds()).find((id) => !before.includes(id)));
  await new TestTab(driver, opened).shows('Server: web-05', '05');

  await tab.visit(`view-source:${site.on('/source', { server: 'web-06' })}`);
  await tab.shows('Server: web-06', '06');
});

test('two servers that would share a label are told apart, in every tab', async ({ tab, site, driver }) => {
  await tab.visit(site.on('/a', { server: 'web-01' }));
  await tab.shows('Server: web-01', '01');
  const other = await TestTab.open(driver);
  await other.visit(site.on('/b', { server: 'api-01' }));
  await other.shows('Server: api-01', 'a01');
  await tab.shows('Server: web-01', 'w01');
});
