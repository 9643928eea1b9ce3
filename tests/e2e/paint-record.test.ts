import { expect, storeSettings, test } from '../support/e2e.js';
import { takeWrongPaints } from '../support/paint-record.js';

test('every paint is recorded, and a name that is taken back is noticed', async ({ tab, site, driver }) => {
  await tab.visit(site.on('/', { server: 'web-01', headers: { 'X-Pod': 'shop-07' } }));
  // A paint is recorded a moment after it shows. The two that are compared have to be of the loaded page.
  const recordedLine = () =>
    driver.inside.evaluate((id) => globalThis.paints.findLast(({ tabId }) => tabId === id)?.line, tab.id);
  await tab.shows('Server: web-01', '01');
  expect((await takeWrongPaints(driver)).wrong).toEqual([]);
  await driver.inside.evaluate((tabId) => chrome.runtime.sendMessage({ name: 'refreshTab', input: { tabId } }), tab.id);
  await expect.poll(recordedLine).toBe('Server: web-01');
  await storeSettings(driver, { rules: [{ site: site.hostname, header: 'X-Pod' }] });
  await tab.keepsShowing('Server: shop-07', '07');
  await expect.poll(recordedLine).toBe('Server: shop-07');

  const { wrong } = await takeWrongPaints(driver);
  expect(new Set(wrong.map(({ line, badge }) => `${badge} ${line}`))).toEqual(new Set(['01 Server: web-01']));
});

test('a paint that comes after its tab has closed was never shown', async ({ tab, site, driver }) => {
  await tab.visit(site.on('/', { server: 'web-01' }));
  await expect.poll(async () => (await tab.toolbar()).badge).toBe('01');
  await driver.inside.evaluate(async (tabId) => {
    // These keep the background painting while the tab goes.
    const repaint = () => chrome.runtime.sendMessage({ name: 'refreshTab', input: { tabId } });
    await Promise.allSettled([repaint(), chrome.tabs.remove(tabId), ...Array.from({ length: 20 }, repaint)]);
  }, tab.id);
  expect((await takeWrongPaints(driver)).wrong).toEqual([]);
});
