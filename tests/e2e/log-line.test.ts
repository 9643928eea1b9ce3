import { expect, storeSettings, test } from '../support/e2e.js';
import { call } from '../support/page-requests.js';
import { expectSoundPage } from '../support/pictures.js';
import { copiedReport, expectText, expectTexts, press } from '../support/popup.js';

test('the page and each failure have their id, their time and the links of the site @either', async ({
  tab,
  secureSite: site,
  driver,
}) => {
  const trace = '4bf92f3577b34da6a3ce929d0e0e4736';
  const logs = `https://logs.${site.domain}:${site.port}/search`;
  await storeSettings(driver, {
    version: 2,
    links: [{ site: site.hostname, name: 'Logs', url: `${logs}?q={requestId}&host={server}` }],
  });
  site.on('/stock', { server: 'api 02&x', status: 500, headers: { 'X-Request-Id': ['a1/b2+c3=', 'second-tier'] } });
  site.on('/price', { server: 'api 02&x', status: 503 });
  const headers = { 'Server-Timing': `db;dur=3, traceparent;desc="00-${trace}-00f067aa0ba902b7-01"` };
  await tab.visit(site.on('/', { server: 'web-01', headers }));
  const popup = await tab.popup();
  await expectText(popup, '#log').toMatch(new RegExp(`^Log \\d\\d:\\d\\d:\\d\\d ${trace} Copy id Logs$`));
  expect(await popup.$eval('#log a', ({ href }) => href)).toBe(`${logs}?q=${trace}&host=web-01`);
  const before = Date.now();
  for (const path of ['/price', '/stock?item=3']) await call(tab, site.url(path, `api.${site.domain}`));

  // The id in view is the failure's, and not the healthy page's.
  await expectText(popup, '.log-line').toMatch(/^\d\d:\d\d:\d\d a1\/b2\+c3= Copy id Logs$/);
  await expectText(popup, '#requests summary').toContain('2 failed');
  await press(popup, 'api 02');
  await expectTexts(popup, '#requests li').toEqual([
    expect.stringMatching(/^500 \/stock fetch \d\d:\d\d:\d\d a1\/b2\+c3= Copy id Logs Check every server$/),
    expect.stringMatching(/^503 \/price fetch \d\d:\d\d:\d\d Check every server$/),
  ]);
  expect(await popup.$$eval('#trouble a', (links) => links.map(({ href }) => href))).toEqual([
    `${logs}?q=a1%2Fb2%2Bc3%3D&host=api%2002%26x`,
  ]);
  await expectSoundPage(driver, popup, 'popup-log-line');

  const report = await copiedReport(popup);
  expect(report).toContain(`\n  Request id: ${trace} (Server-Timing)\n`);
  const [, time] = /500 GET \/stock\?…\n +(\S+), Request id: a1\/b2\+c3= \(X-Request-Id\)\n/.exec(report);
  expect(Math.abs(Date.parse(time) - before)).toBeLessThan(Date.now() - before);
  await press(popup, 'Copy id', '#requests');
  await expect.poll(() => popup.evaluate(() => globalThis.copied)).toBe('a1/b2+c3=');

  expect(site.hits('/search')).toBe(0);
  await popup.click('#trouble a');
  await expect.poll(() => site.hits('/search')).toBe(1);
  await press(popup, 'Check every server', '#requests li');
  await expect.poll(() => site.requests.filter(({ url }) => url === '/stock?item=3').length).toBeGreaterThan(3);
});
