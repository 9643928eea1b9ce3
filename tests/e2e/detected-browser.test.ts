import { expect, test } from '../support/e2e.js';
import { expectText, expectTexts, press, textsOf } from '../support/popup.js';

const iPhone =
  'Mozilla/5.0 (iPhone; CPU iPhone OS 15_4 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/15.4 Mobile/15E148 Safari/604.1';

test('the tooltip names this browser', async ({ tab, site, driver, target }) => {
  await tab.visit(site.on('/', { server: 'web-01' }));
  const [version] = /\d+/.exec(await driver.running.browser.version());
  const platform = { linux: 'Linux', darwin: 'macOS', win32: 'Windows' }[process.platform];
  const name = target === 'chrome' ? 'Chrome' : 'Firefox';
  await tab.expectTooltip().toEqual(['Server: web-01', `Browser: ${name} ${version} on ${platform}`]);
});

test('device emulation shows, with the capabilities of that device', async ({ tab, site }) => {
  await tab.page.setUserAgent({ userAgent: iPhone });
  await tab.page.goto(site.on('/', { server: 'web-01' }));
  expect(site.requests[0].headers['user-agent']).toBe(iPhone);
  await tab.expectTooltip().toContain('Browser: Safari 15.4 on iOS');

  const popup = await tab.popup();
  await press(popup, 'Safari 15.4 on iOS');
  await expectTexts(popup, '.capabilities div').toContain('devicetype mobile');
  expect(await textsOf(popup, '.capabilities div')).not.toContain('vbscript no');
  await press(popup, 'The same in all');
  await expectTexts(popup, '.capabilities div').toEqual(
    expect.arrayContaining(['devicetype mobile', 'cookies yes', 'vbscript no', 'webassembly yes']),
  );
});

test('what cannot be known of an agent is unknown @chrome', async ({ tab, site }) => {
  await tab.page.setUserAgent({ userAgent: 'x' });
  await tab.page.goto(site.on('/', { server: 'web-01' }));
  await tab.expectTooltip().toContain('Browser: unknown');
  const popup = await tab.popup();
  await press(popup, 'unknown');
  await expectTexts(popup, '.capabilities div').toContain('webassembly unknown');
});

test('an agent that contradicts the client hints is pointed out @chrome', async ({ tab, secureSite: site }) => {
  const brands = [
    { brand: 'Chromium', version: '150' },
    { brand: 'Google Chrome', version: '150' },
  ];
  await tab.page.setUserAgent({
    userAgent: 'Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:128.0) Gecko/20100101 Firefox/128.0',
    userAgentMetadata: {
      brands,
      platform: 'Windows',
      platformVersion: '10',
      architecture: 'x86',
      model: '',
      mobile: false,
    },
  });
  await tab.page.goto(site.on('/', { server: 'web-01' }));
  const warning = 'The User-Agent says Firefox, but the client hints say Chrome.';
  await tab.expectTooltip().toEqual(['Server: web-01', 'Browser: Firefox 128 on Windows', warning]);
  await expectText(await tab.popup(), '#browser').toContain(warning);
});
