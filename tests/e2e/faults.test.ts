import { waitFor } from '../../scripts/browsers/wait-for.js';
import { setSiteAccess, stopBackground } from '../support/browser-controls.js';
import { expect, sessionStorageOf, storeSettings, test } from '../support/e2e.js';
import { expectSoundPage } from '../support/pictures.js';
import { expectText, expectTexts, press } from '../support/popup.js';
import { reattach } from '../support/reattach.js';
import { inTurn } from '../support/test-site.js';
import { TestTab } from '../support/test-tab.js';

const rotation = () => inTurn({ server: 'web-01' }, { server: 'web-02' }, { server: 'web-03' });

/** Takes up all of `storage.session` that is left, and returns a function that frees it. */
async function fillStorage(driver) {
  const keys = await driver.inside.evaluate(async () => {
    const keys = [];
    for (let size = 2 ** 23; size >= 64 && keys.length < 200;) {
      const key = `filler${keys.length}`;
      await chrome.storage.session.set({ [key]: 'x'.repeat(size) }).then(
        () => keys.push(key),
        () => (size /= 2),
      );
    }
    return keys;
  });
  expect(keys.length).toBeLessThan(200);
  return () => driver.inside.evaluate((keys) => chrome.storage.session.remove(keys), keys);
}

test('with the storage full, badge and popup still work, and the popup says so', async ({ tab, site, driver }) => {
  await tab.visit(site.on('/', { server: 'web-01' }));
  await tab.shows('Server: web-01', '01');
  await expect.poll(async () => Object.keys(await sessionStorageOf(driver)).join()).toContain(site.host);
  const free = await fillStorage(driver);

  const padding = Object.fromEntries([1, 2, 3, 4, 5].map((number) => [`X-Padding-${number}`, 'x'.repeat(2000)]));
  await tab.visit(site.on('/', { server: 'web-02', headers: padding }));
  await tab.shows('Server: web-02', '02');
  const popup = await tab.popup();
  await expectText(popup, 'h1').toBe('web-02');
  await expectText(popup, '.problem').toContain('storage for this session is full or failing');

  await stopBackground(driver);
  await free();
  await tab.visit(site.on('/', { server: 'web-03' }));
  await tab.shows('Server: web-03', '03');
  await expectTexts(popup, '.problem').toEqual([]);
});

test('damaged records give no name, and the next page works', async ({ tab, site, driver }) => {
  site.on('/api', { server: 'web-09' });
  await tab.visit(site.on('/', rotation()));
  await tab.shows('Server: web-01', '01');
  const popup = await tab.popup();

  for (const [damage, badge] of [
    ['v1 {"cut', '02'],
    ['[{"kind":"responded"}]', '03'],
  ]) {
    await stopBackground(driver);
    const keys = Object.keys(await sessionStorageOf(driver)).filter(
      (key) => key.startsWith(`tab:${tab.id}:`) || key.includes(site.host),
    );
    const { documentId } = await driver.inside.evaluate(
      (tabId) => chrome.webNavigation.getFrame({ tabId, frameId: 0 }),
      tab.id,
    );
    const damaged = [
      ...keys,
      ...['survey', `requests:${documentId}`, `switch:${site.host}`].map((key) => `tab:${tab.id}:${key}`),
    ];
    await driver.inside.evaluate(
      (items) => chrome.storage.session.set(items),
      Object.fromEntries(damaged.map((key) => [key, damage])),
    );
    await expectText(popup, 'h1').toBe('Reload to see the server');
    await tab.page.evaluate(async () => void (await fetch('/api')));
    await expectTexts(popup, '#requests summary').toEqual(['web-09 1']);
    await press(popup, 'Reload the page');
    await tab.shows(`Server: web-${badge}`, badge);
    await expectText(popup, 'h1').toBe(`web-${badge}`);
  }
});

test('after an install or update, open tabs ask for a reload, and settings are kept', async ({ ownBrowser, site }) => {
  let driver = await ownBrowser();
  await storeSettings(driver, { servers: [{ site: site.hostname, name: 'web-02', alias: 'blue' }] });
  const { id } = await TestTab.open(driver);
  await new TestTab(driver, id).visit(site.on('/', rotation()));

  driver = await reattach(driver, () => driver.running.install());
  const tab = new TestTab(driver, id);
  await tab.shows('Reload to see the server', '');
  const popup = await tab.popup();
  await expectText(popup, '.help').toContain('before it was installed');
  await press(popup, 'Reload the page');
  await tab.shows('Server: blue', 'blu');
});

test('with site access withdrawn it says so, asks for it, and recovers', async ({ tab, site, driver }) => {
  await tab.visit(site.on('/', rotation()));
  await tab.shows('Server: web-01', '01');

  await setSiteAccess(driver, false);
  await tab.reload();
  await tab.shows('No access to this site', '');
  const popup = await tab.popup();
  await expectSoundPage(driver, popup, 'popup-no-access');
  // The browser's own prompt cannot be answered from here.
  await popup.evaluate(() => {
    const api = globalThis.browser ?? chrome;
    api.permissions.request = async (asked) => (globalThis.asked = asked);
  });
  await press(popup, `Allow on ${site.hostname}`);
  expect(await waitFor('the request', () => popup.evaluate(() => globalThis.asked))).toEqual({
    origins: [`http://${site.hostname}/*`],
  });

  await setSiteAccess(driver, true);
  await tab.shows('Reload to see the server', '');
  await press(popup, 'Reload the page');
  await tab.shows('Server: web-03', '03');
});

test('huge and countless headers are cut, and marked', async ({ tab, site }) => {
  const many = Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`A-${index}`, 'x']));
  await tab.visit(site.on('/', { headers: { ...many, 'X-ResponseOrigin': 'n'.repeat(50_000) } }));
  await tab.shows(`Server: ${'n'.repeat(255)}…`, 'nnn');
  const popup = await tab.popup();
  await press(popup, '', '#headers');
  await expectText(popup, '.headers li:last-child').toMatch(/^…: \+2\d\d$/);
});

test('a closed tab leaves nothing, even if the background was stopped', async ({ tab, site, driver }) => {
  site.on('/api', { server: 'web-02' });
  await tab.visit(site.on('/', { server: 'web-01', body: '<img src="/api">' }));
  const keys = async () =>
    Object.keys(await sessionStorageOf(driver)).filter((key) => key.startsWith(`tab:${tab.id}:`));
  await expect.poll(keys).toContainEqual(expect.stringContaining('requests'));
  await stopBackground(driver);
  await tab.page.close();
  await expect.poll(keys).toEqual([]);
});
