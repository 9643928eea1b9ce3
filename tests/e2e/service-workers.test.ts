import { waitFor } from '../../scripts/browsers/wait-for.js';
import { stopBackground } from '../support/browser-controls.js';
import { expect, test } from '../support/e2e.js';
import { expectText, expectTexts, press } from '../support/popup.js';
import { inTurn } from '../support/test-site.js';

const worker = `
  let offline = false;
  onmessage = (event) => { offline = true; event.source.postMessage('offline'); };
  onactivate = (event) => event.waitUntil(clients.claim());
  onfetch = (event) => {
    const own = new Response('<title>from the worker</title>', { headers: { 'Content-Type': 'text/html' } });
    const { pathname } = new URL(event.request.url);
    if (pathname === '/untouched') return;
    if (pathname === '/stale') event.waitUntil(fetch(event.request));
    event.respondWith(offline || pathname === '/stale' ? own : fetch(event.request));
  };`;

test.beforeEach(async ({ tab, secureSite }) => {
  secureSite.on('/worker.js', { headers: { 'Content-Type': 'text/javascript' }, body: worker });
  await tab.visit(secureSite.on('/', { server: 'web-01' }));
  await tab.page.evaluate(async () => {
    const controlled = new Promise((resolve) => (navigator.serviceWorker.oncontrollerchange = resolve));
    await navigator.serviceWorker.register('/worker.js');
    await controlled;
  });
});

test('a worker that passes the request on names the server behind it', async ({ tab, secureSite, driver }) => {
  await tab.visit(secureSite.on('/page', inTurn({ server: 'web-02' }, { server: 'web-03' })));
  await tab.shows('Server: web-02 (via service worker)', '02');
  await stopBackground(driver);
  await tab.reload();
  await tab.shows('Server: web-03 (via service worker)', '03');
  await tab.visit(secureSite.on('/untouched', { server: 'web-04' }));
  await tab.shows('Server: web-04', '04');
});

test('redirects and requests through a worker are listed', async ({ tab, secureSite }) => {
  secureSite.on('/api', { server: 'api-07' });
  secureSite.on('/end', { server: 'web-03' });
  await tab.visit(secureSite.on('/start', { server: 'web-02', status: 302, headers: { Location: '/end' } }));
  await tab.page.evaluate(async () => void (await fetch('/api')));
  const popup = await tab.popup();
  await expectTexts(popup, '#redirects li').toEqual(['web-02 /start 302', 'web-03 /end 200']);
  await expectTexts(popup, '#requests summary').toEqual(['api-07 1']);
});

test('a worker that answers alone names no server, even for the address that just had one', async ({
  tab,
  secureSite,
}) => {
  await tab.visit(secureSite.on('/page', { server: 'web-02' }));
  await tab.shows('Server: web-02 (via service worker)', '02');
  await tab.page.evaluate(async () => {
    navigator.serviceWorker.controller.postMessage('go offline');
    await new Promise((resolve) => (navigator.serviceWorker.onmessage = resolve));
  });
  await tab.reload();
  expect(await tab.page.title()).toBe('from the worker');
  await tab.shows('Answered by a service worker', '');

  const popup = await tab.popup();
  await expectText(popup).toContain('No request for this page reached a server');
  await press(popup, 'Reload from the server');
  await tab.shows('Server: web-02', '02');
});

test('a worker that shows its own copy and refreshes it later names no server', async ({ tab, secureSite }) => {
  let answer;
  await tab.visit(secureSite.on('/stale', () => new Promise((resolve) => (answer = resolve))));
  await waitFor('the refresh', () => answer !== undefined);
  answer({ server: 'web-02' });
  await tab.keepsShowing('Answered by a service worker', '');
});
