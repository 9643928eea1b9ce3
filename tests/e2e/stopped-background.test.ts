import { waitFor } from '../../scripts/browsers/wait-for.js';
import { stopBackground } from '../support/browser-controls.js';
import { expect, sessionStorageOf, test } from '../support/e2e.js';
import { expectText } from '../support/popup.js';

test('stopped between pages, it still knows the labels and the page that Back restores', async ({
  tab,
  site,
  driver,
}) => {
  await tab.visit(site.on('/a', { server: 'web-01' }));
  await tab.shows('Server: web-01', '01');
  await stopBackground(driver);
  site.on('/b', { server: 'api-01' });
  await tab.leave('location.href = "/b"');
  await tab.shows('Server: api-01', 'a01');
  await stopBackground(driver);
  await tab.leave('history.back()');
  // Chromium may have dropped the page from the back/forward cache, and then takes it from the HTTP cache.
  await tab.shows(/^Server: web-01( \(cached\))?$/, 'w01');
  await stopBackground(driver);
  await expectText(await tab.popup(), 'h1').toBe('web-01');
});

test('stopped while a request is out', async ({ tab, site, driver }) => {
  let answer;
  await tab.visit(site.on('/', { server: 'web-01' }));
  await tab.type(site.on('/slow', () => new Promise((resolve) => (answer = resolve))));
  await waitFor('the request', () => answer !== undefined);
  await stopBackground(driver);
  answer({ server: 'web-02' });
  await tab.shows('Server: web-02', '02');
});

test("stopped between a response and its document's commit", async ({ tab, site, driver }) => {
  let finish;
  await tab.visit(site.on('/', { server: 'web-01' }));
  // Without a type, the browser waits for the first bytes before it commits.
  const url = site.on('/sniffed', (_request, response) => {
    response.writeHead(200, { 'X-ResponseOrigin': 'web-02' }).flushHeaders();
    finish = () => response.end('<!doctype html><p>Hello');
  });
  await tab.type(url);
  await waitFor('the request', () => finish !== undefined);
  await expect.poll(async () => JSON.stringify(await sessionStorageOf(driver))).toContain('/sniffed');
  await stopBackground(driver);
  await tab.keepsShowing('Server: web-01', '01');
  finish();
  await tab.shows('Server: web-02', '02');
});
