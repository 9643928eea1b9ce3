import { expect, sessionStorageOf, test } from '../support/e2e.js';
import { expectSoundPage } from '../support/pictures.js';
import { copiedReport, expectText, expectTexts, press } from '../support/popup.js';
import { expectSoundPopup } from '../support/surveys.js';
import { inTurn } from '../support/test-site.js';

test('the popup tells the whole story of a page, and follows the tab live', async ({ tab, site, driver }) => {
  await tab.visit(site.on('/first', { server: 'web-01' }));
  const popup = await tab.popup();
  await expectText(popup, 'h1').toBe('web-01');

  const headers = { 'CF-Ray': '230b030023ae2822-LHR', 'CF-Cache-Status': 'MISS', Via: '1.1 varnish (Varnish/7.1)' };
  site.on('/end', { server: 'web-03', headers });
  await tab.visit(site.on('/start', { server: 'web-02', status: 302, headers: { Location: '/end' } }));

  await expectText(popup, 'h1').toBe('web-03');
  await expectTexts(popup, '.facts li').toEqual(['X-ResponseOrigin', 'Status 200', 'Address 127.0.0.1']);
  await expectText(popup, '.tags').toBe('previous page: web-01');
  await expectTexts(popup, '#path li').toEqual(['You', 'Cloudflare LHR miss', 'varnish', 'web-03']);
  await expectTexts(popup, '#redirects li').toEqual(['web-02 /start 302', 'web-03 /end 200']);
  await expectTexts(popup, '#pages li').toEqual(['web-03 /end changed', 'web-01 /first']);

  const dot = await popup.evaluate(() => getComputedStyle(document.querySelector('h1 .dot')).backgroundColor);
  const badge = await driver.inside.evaluate((tabId) => chrome.action.getBadgeBackgroundColor({ tabId }), tab.id);
  expect(dot).toBe(`rgb(${badge.slice(0, 3).join(', ')})`);

  await press(popup, '', '#browser');
  await press(popup, '', '#headers');
  await expectSoundPage(driver, popup, 'popup-full');

  await tab.page.close();
  await expectText(popup, 'h1').toBe('That tab is not open');
});

test('with no header it offers a line for each kind of server', async ({ tab, site, driver }) => {
  await tab.visit(site.on('/', { headers: { Server: 'nginx/1.22.1' } }));
  const popup = await tab.popup();
  await expectText(popup, 'h1').toBe('No server name in the response');
  await expectText(popup, 'main').toMatch(
    /Survey farm.*For each server.*\$hostname.*For the balancer.*\$upstream_addr/,
  );
  await expectSoundPopup(driver, popup, 'popup-no-header');
  const lines = await popup.evaluate(async () => {
    const select = document.querySelector('.snippet select');
    const found = {};
    for (const { index, text } of select.options) {
      select.selectedIndex = index;
      select.dispatchEvent(new Event('change'));
      await new Promise((resolve) => setTimeout(resolve));
      found[text] = document.querySelector('pre').textContent;
    }
    return found;
  });
  expect(Object.keys(lines).sort().join(' ')).toBe('Apache Caddy Express HAProxy IIS Kubernetes Traefik nginx');
  expect(new Set(Object.values(lines).filter((line) => /X-ResponseOrigin|X-Upstream|_ORIGIN/.test(line))).size).toBe(8);

  await tab.visit('about:blank');
  await expectText(popup, 'h1').toBe('Browser page');
  await expectSoundPage(driver, popup, 'popup-browser-page');
});

test('a 200-character name fits', async ({ tab, site, driver }) => {
  const [long, longer] = ['w'.repeat(199) + '1', 'W'.repeat(199) + '2'];
  site.on('/api', { server: long, status: 500 });
  const headers = { Via: `1.1 ${long}`, 'Set-Cookie': 'SERVERID=a' };
  await tab.visit(site.on('/', inTurn({ server: long, headers }, { server: longer, body: '<img src="/api">' })));
  await tab.visit(site.on('/door', { server: long, status: 302, headers: { Location: '/' } }));
  const popup = await tab.popup();
  await expectText(popup, 'h1').toBe(longer);
  await expectText(popup, '#requests').toContain('1 failed');
  await popup.evaluate(() => document.body.classList.remove('own-window'));
  await expectSoundPage(driver, popup, 'popup-long-name');
});

test("a server's text stays text in the page, the tooltip and the report", async ({ tab, site }) => {
  const hostile = '<img src=x onerror=alert(1)>$1\u2028Browser: forged\u202Etxt\u0085\u009b31m';
  const bytes = Buffer.from(hostile).toString('latin1');
  await tab.visit(site.on('/', { server: bytes, headers: { Via: `1.1 ${bytes}`, 'X-Other': bytes } }));
  const shown = '<img src=x onerror=alert(1)>$1�Browser: forged�txt��31m';
  await tab.expectTooltip().toEqual([`Server: ${shown}`, expect.stringMatching(/^Browser: (Chrome|Firefox) /)]);

  const popup = await tab.popup();
  await press(popup, '', '#headers');
  await expectText(popup, 'h1').toBe(shown);
  expect(await popup.$('img')).toBeNull();
  const everything = (await popup.evaluate(() => document.body.textContent)) + (await copiedReport(popup));
  expect(everything.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}\p{Zl}]/u);
});

test('secrets reach neither the popup, the report nor the storage', async ({ tab, site, driver }) => {
  const cookies = ['JSESSIONID=0A1SECRET2B3C4D5E6F7.node1', 'login=SECRETCOOKIE'];
  site.on('/api', { server: 'web-02', status: 500 });
  const body = '<img src="/api;jsessionid=INURL?key=INURL">';
  site.on('/', { server: 'web-01', body, headers: { 'Set-Cookie': cookies, 'X-Auth-Token': 'SECRETTOKEN' } });
  await tab.visit(site.url('/?password=INURL'));
  await tab.reload();

  const popup = await tab.popup();
  await press(popup, '', '#headers');
  await expectText(popup, '#headers').toContain('login=•••');
  await expectText(popup, '#requests').toContain('1 failed');
  const report = await copiedReport(popup);
  expect(report).toContain(`\n\nServer: web-01\nPage: ${site.url('/')}?…\n  Status: 200\n`);
  expect(report).toMatch(/^Failed request: 500 from web-02, \/api\n/);
  expect(report).toContain('web-02: 1, 1 failed\n    500 GET /api?…\n');
  expect(report + (await popup.evaluate(() => document.body.textContent))).not.toMatch(/SECRET|INURL/);
  await popup.$eval('.report input', (box) => box.click());
  await popup.evaluate(() => delete globalThis.copied);
  await expect.poll(() => copiedReport(popup)).toContain(`Page: ${site.url('/')}?password=•••\n`);
  expect(JSON.stringify(await sessionStorageOf(driver))).not.toContain('SECRET');
  const { lastPolicy = {}, ...rest } = await driver.inside.evaluate(() => chrome.storage.local.get(null));
  expect([lastPolicy, rest]).toEqual([{}, {}]);
});

test('the popup has a keyboard shortcut', async ({ driver }) => {
  const commands = await driver.inside.evaluate(() => chrome.commands.getAll());
  expect(commands).toMatchObject([{ name: '_execute_action', shortcut: expect.stringMatching(/O$/) }]);
});
