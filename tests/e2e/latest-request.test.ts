import { stopBackground } from '../support/browser-controls.js';
import { expect, storeSettings, test } from '../support/e2e.js';
import { call, load, script } from '../support/page-requests.js';
import { expectSoundPage } from '../support/pictures.js';
import { copiedReport, expectText } from '../support/popup.js';
import { badgeColours } from '../support/toolbar.js';

const headers = { 'Access-Control-Allow-Origin': '*', 'Content-Type': 'application/json' };
const white = '#ffffff';

for (const protocol of ['HTTP', 'HTTP/2']) {
  test(`a page with no name shows the server of its latest call, over ${protocol}`, async ({
    tab,
    site: plain,
    secureSite,
    driver,
  }) => {
    const site = protocol === 'HTTP' ? plain : secureSite;
    const api = (path) => site.url(path, `api.${site.domain}`);
    for (const name of ['api-01', 'api-02', 'job-01']) site.on(`/${name}`, { server: name, headers });
    site.on('/kept', { server: 'api-07', headers: { ...headers, 'Cache-Control': 'max-age=600' } });
    site.on('/nameless', { headers });
    site.on('/ad', { server: 'ads-01', headers });

    await tab.visit(site.on('/', {}));
    await tab.shows('No server name in the response', '');
    await call(tab, api('/kept'));
    await tab.shows('Server: api-07 (latest request)', '07');
    await call(tab, api('/api-01'));
    await tab.shows('Server: api-01 (latest request)', '01');
    expect(await badgeColours(tab)).toEqual({ ground: white, ink: expect.not.stringMatching(white) });

    if (site === plain) expect(await call(tab, site.url('/ad', 'elsewhere.test'))).toBe(true);
    await call(tab, api('/kept'));
    await call(tab, api('/nameless'));
    await load(tab, 'img', '/api-02');
    await tab.keepsShowing('Server: api-01 (latest request)', '01');
    expect(site.hits('/kept')).toBe(1);

    await stopBackground(driver);
    await call(tab, '/job-01');
    await tab.shows('Server: job-01 (latest request)', 'j01');
    await call(tab, api('/api-01'));
    await tab.shows('Server: api-01 (latest request)', 'a01');

    if (site === plain) {
      const popup = await tab.popup();
      await expectText(popup, 'h1').toBe('api-01');
      await expectText(popup, 'header').toContain(
        `latest request The page names no server. This one answered its latest call, to api.${site.domain}:${site.port}/api-01.`,
      );
      expect(await copiedReport(popup)).toMatch(/^Server: api-01 \(latest request\)\n/);
      await expectSoundPage(driver, popup, 'popup-latest-request');
    }
    await tab.visit(site.on('/next', {}));
    await tab.shows('No server name in the response', '');
  });
}

test('the badge is inverted for a name that the page does not state, and only then', async ({ tab, site, driver }) => {
  await storeSettings(driver, { servers: [{ site: site.hostname, name: 'vdir', alias: 'pool', colour: '#ffee00' }] });
  site.on('/api', { server: 'web-02' });
  site.on('/doubtful', { headers: { 'X-Backend': 'vdir' } });
  await tab.visit(site.on('/', { server: 'web-01' }));
  await call(tab, '/api');
  await tab.keepsShowing('Server: web-01', '01');
  expect(await badgeColours(tab)).toEqual({ ground: expect.not.stringMatching(white), ink: white });

  await tab.visit(site.url('/doubtful'));
  await tab.shows('Server: pool (unconfirmed)', 'poo');
  expect(await badgeColours(tab)).toEqual({ ground: '#000000', ink: '#ffee00' });

  await tab.visit(site.on('/shell', { body: '<script>fetch("/doubtful")</script>' }));
  await tab.shows('Server: pool (latest request) (unconfirmed)', 'poo');
  site.on('/other', { headers: { 'X-Backend': 'second' } });
  await load(tab, 'img', '/other');
  await tab.shows('Server: pool (latest request)', 'poo');
});

test("a shell from a service worker follows its calls, and not the worker's assets", async ({
  tab,
  secureSite: site,
}) => {
  const worker = `
    onactivate = (event) => event.waitUntil(clients.claim());
    onfetch = (event) => {
      const shell = new Response('<body>', { headers: { 'Content-Type': 'text/html' } });
      event.respondWith(event.request.mode === 'navigate' ? shell : fetch(event.request));
    };`;
  site.on('/worker.js', { ...script, body: worker });
  site.on('/api', { server: 'api-01', headers });
  site.on('/app.js', { server: 'static-01', ...script });
  await tab.visit(site.on('/', {}));
  await tab.page.evaluate(async () => {
    await navigator.serviceWorker.register('/worker.js');
    await navigator.serviceWorker.ready;
  });
  await tab.visit(site.url('/shell'));
  await tab.shows('Answered by a service worker', '');
  await call(tab, '/api');
  await load(tab, 'script', '/app.js');
  await tab.keepsShowing('Server: api-01 (latest request)', '01');
});
