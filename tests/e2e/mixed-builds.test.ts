import { expect, storeSettings, test } from '../support/e2e.js';
import { call, load } from '../support/page-requests.js';
import { expectText, press, textsOf } from '../support/popup.js';
import { inTurn } from '../support/test-site.js';
import { watchIcon } from '../support/toolbar.js';

const reply = (server: string, build: string, type: string, more = {}) => ({
  server,
  body: '',
  headers: { 'X-Build': build, 'Content-Type': type, 'Access-Control-Allow-Origin': '*', ...more },
});

for (const protocol of ['HTTP', 'HTTP/2']) {
  test(`cached copies and a separate API are no evidence of mixed builds, over ${protocol}`, async ({
    tab,
    site: plain,
    secureSite,
  }) => {
    const site = protocol === 'HTTP' ? plain : secureSite;
    const kept = { 'Cache-Control': 'max-age=600' };
    site.on('/old.js', reply('web-02', '7.1.9', 'text/javascript', kept));
    site.on('/menu', reply('web-02', '7.1.9', 'application/json', kept));
    site.on('/edge.css', reply('web-02', '7.1.9', 'text/css', { Age: '30', 'X-Cache': 'HIT' }));
    site.on('/stock', reply('api-01', '7.1.0', 'application/json'));
    site.on('/cart', reply('web-02', '7.1.9', 'application/json'));
    site.on('/', inTurn(reply('web-02', '7.1.9', 'text/html'), reply('web-01', '7.2.0', 'text/html')));
    for (const step of ['before', 'after']) {
      await tab.visit(site.url(`/?${step}`));
      await load(tab, 'script', '/old.js');
      await call(tab, '/menu');
    }
    await load(tab, 'link', '/edge.css');
    await call(tab, '/stock');
    await call(tab, site.url('/stock', `api.${site.domain}`));
    expect([site.hits('/old.js'), site.hits('/menu')]).toEqual([1, 1]);

    const popup = await tab.popup();
    await expectText(popup, '#requests').toMatch(/api-01 1 .*api\.site.* api-01 1/);
    expect(await textsOf(popup, '#trouble')).toEqual([]);
    await tab.expectTooltip().toHaveLength(2);

    await call(tab, '/cart');
    await tab.expectTooltip().toContain('Mixed builds: page from 7.2.0 on web-01, /cart from 7.1.9 on web-02');
    await expectText(popup, '#trouble .headline').toBe(
      'Mixed builds: this page came from build 7.2.0 on web-01, but /cart came from build 7.1.9 on web-02.',
    );
    await press(popup, `Survey api.${site.domain}`);
    await expect.poll(() => site.hits('/stock')).toBeGreaterThan(5);
  });
}

test('a route shows on the toolbar while it lasts, also beside a failure @either', async ({ tab, site, driver }) => {
  const route = { header: 'X-Canary', value: 'always' };
  await storeSettings(driver, { version: 2, servers: [{ site: site.hostname, name: 'canary', route }] });
  site.on('/broken', { server: 'canary', status: 500 });
  await tab.visit(site.on('/', ({ headers }) => ({ server: headers['x-canary'] ? 'canary' : 'web-01' })));
  const icon = await watchIcon(tab);
  const popup = await tab.popup();
  await tab.leadsToNewDocument(() => press(popup, 'Switch to canary'));
  const line = expect.stringMatching(/^Route to canary: sending X-Canary: always/);
  await tab.expectTooltip().toContainEqual(line);
  await icon().toBe('routed');
  await call(tab, '/broken');
  await icon().toBe('marked-routed');

  await tab.visit(site.url('/', 'elsewhere.test'));
  await tab.expectTooltip().toEqual(['Server: web-01', expect.anything(), line]);
  await icon().toBe('routed');
  await tab.visit(site.url('/'));
  await tab.leadsToNewDocument(() => press(popup, 'Undo'));
  await tab.expectTooltip().toEqual(['Server: web-01', expect.anything()]);
  await icon().toBe('plain');
});
