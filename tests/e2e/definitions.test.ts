import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { stopBackground } from '../support/browser-controls.js';
import {
  appBrowser,
  browscapFor,
  fill,
  inStore,
  machineBrowser,
  pickFolder,
  recordCounts,
  tamper,
  test,
  webConfig,
} from '../support/definition-sets.js';
import { expect, sessionStorageOf } from '../support/e2e.js';
import {
  addSite,
  importOutcome,
  importSet,
  newSetPicker,
  openDefinitions,
  pickFiles,
  submit,
} from '../../scripts/browsers/import-set.js';
import { expectSoundPage } from '../support/pictures.js';
import { expectText, expectTexts, press } from '../support/popup.js';
import { TestTab } from '../support/test-tab.js';

const kiosk = ['Server: web-01', 'Browser: Kiosk 4.5 on BeOS', 'Definitions: browscap.ini'];
const builtIn = ['Server: web-01', expect.stringMatching(/^Browser: (Chrome|Firefox) \d+/)];

test('a browscap.ini, and each change to its set, shows at once in an open tab', async ({
  driver,
  tab,
  site,
  file,
}) => {
  await tab.visit(site.on('/', { server: 'web-01' }));
  const page = await openDefinitions(driver);
  await expectSoundPage(driver, page, 'definitions-empty');
  await pickFiles(page, newSetPicker, file('browscap.ini', `[M*]\nbrowser=Early\n${browscapFor('Kiosk')}`));
  await submit(page, '[name=site]', 'not a site');
  await expectText(page, '[role=alert]').toContain('is not a site');
  await addSite(page, site.url('/some/page'));
  await expectText(page, '.set-sites li').toContain(site.host);
  await tab.expectTooltip().toEqual(kiosk);

  await fill(page, '.set select', 'first');
  await tab.expectTooltip().toContain('Browser: Early');
  await press(page, 'Rename');
  await submit(page, '[name=name]', 'Shop');
  await tab.expectTooltip().toContain('Definitions: Shop');
  await press(page, 'Replace files');
  await pickFiles(page, '.set input[type=file]', file('new.ini.gz', gzipSync(browscapFor('Newer'))));
  await tab.expectTooltip().toEqual(['Server: web-01', 'Browser: Newer 4.5 on BeOS', 'Definitions: Shop']);
  await press(page, 'Remove');
  await tab.expectTooltip().toEqual(builtIn);

  await press(page, 'Delete');
  await press(page, 'Keep it');
  expect(await recordCounts(driver)).toEqual([1, 1, 1]);
  await press(page, 'Delete');
  await press(page, 'Delete the set');
  await expectTexts(page, '.set').toEqual([]);
  expect(await recordCounts(driver)).toEqual([0, 0, 0]);
});

test('.browser files and browserCaps answer, and the most specific site wins @either', async ({
  driver,
  tab,
  site,
  file,
}) => {
  const agent = 'Kiosk/1';
  await tab.page.setUserAgent({ userAgent: agent });
  await tab.page.goto(site.on('/', { server: 'web-01' }));
  await importSet(driver, file('Default.browser', machineBrowser), '*.test');
  await tab.expectTooltip().toEqual(expect.arrayContaining(['Browser: Downlevel 1.5', 'Definitions: Default.browser']));

  await importSet(driver, file('web.config', webConfig('browser=Caps\nversion=7\nplatform=OS2')), site.hostname);
  await tab
    .expectTooltip()
    .toEqual(expect.arrayContaining(['Browser: Caps 7 on OS2', 'Definitions: web.config (approximate)']));
  const stored = await inStore(driver, 'compiled', 'return JSON.stringify(await result(store.getAll()));');
  expect(stored).toContain('OS2');
  expect(stored).not.toContain('hunter2');
});

function writeSite(file) {
  file('shop/App_Browsers/menu.browser', appBrowser);
  file('shop/obj/App_Browsers/menu.browser', appBrowser);
  file('shop/index.html', '<p>Hello');
  return path.dirname(file('shop/web.config', webConfig('browser=Caps\nversion=7\nplatform=OS2')));
}

const siteFiles = [
  'shop/App_Browsers/menu.browser application level',
  'shop/web.config <browserCaps>',
  'shop/obj/App_Browsers/menu.browser a server would not load it',
  'shop/index.html not a definition file',
];

test("a site's folder is sorted into files that count and files that do not @either", async ({
  driver,
  tab,
  site,
  file,
}) => {
  await tab.visit(site.on('/', { server: 'web-01' }));
  const page = await openDefinitions(driver);
  await pickFolder(driver, page, writeSite(file));
  await addSite(page, site.hostname);
  await tab.expectTooltip().toEqual(['Server: web-01', 'Browser: Caps 7 on OS2', 'Definitions: shop (approximate)']);
  await press(page, 'Files (2)');
  await press(page, 'Skipped files (2)');
  await expectTexts(page, '.set-files li').toEqual(siteFiles);
  await expectText(page, '.set-warnings').toContain(String.raw`Config\Browsers on the server`);
  await pickFiles(page, newSetPicker, file('browscap.ini', browscapFor('Kiosk')));
  await expectTexts(page, '.set h3').toEqual(['browscap.ini', 'shop']);
  await press(page, 'Delete');
  await expectSoundPage(driver, page, 'definitions-full');
});

test('a folder can be dropped @chrome', async ({ driver, file }) => {
  const page = await openDefinitions(driver);
  const point = await (await page.$('.drop-zone p')).clickablePoint();
  const session = await page.createCDPSession();
  const data = { items: [], files: [writeSite(file)], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', { type, ...point, data });
  }
  await press(page, 'Files (2)');
  await press(page, 'Skipped files (2)');
  await expectTexts(page, '.set-files li').toEqual(siteFiles);
});

test('a dropped file is recognised by its content', async ({ driver }) => {
  const page = await openDefinitions(driver);
  await page.evaluate((text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], 'notes.txt'));
    document.querySelector('.drop-zone').dispatchEvent(new DragEvent('drop', { dataTransfer }));
  }, machineBrowser);
  expect((await importOutcome(page)).state).toBe('done');
  await expectText(page, '.set-facts').toContain('ASP.NET .browser files · Definitions: 2');
});

test('a woken background and the popup need not read the set again', async ({ driver, tab, site, file }) => {
  await importSet(driver, file('browscap.ini', browscapFor('Kiosk')), site.hostname);
  await tab.visit(site.on('/', { server: 'web-01' }));
  await tab.expectTooltip().toEqual(kiosk);
  await stopBackground(driver);
  await tamper(driver, 'compiled', 'record.browscap = null');
  await expectText(await tab.popup(), '#browser summary').toBe('Kiosk 4.5 on BeOS · browscap.ini');

  const other = await TestTab.open(driver);
  await other.visit(site.on('/other', { server: 'web-01' }));
  await other.expectTooltip().toEqual(kiosk);
  const kept = async () =>
    Object.values(await sessionStorageOf(driver)).filter((text) => text.includes('Kiosk')).length;
  await expect.poll(kept).toBe(2);
  await Promise.all([tab.page.close(), other.page.close()]);
  await expect.poll(kept).toBe(0);
});

test('a comparison shows what the set takes each browser for @either', async ({ driver, tab, site, file }) => {
  await importSet(
    driver,
    file('browscap.ini', `${browscapFor('Kiosk')}[Mozilla*iPhone*]\nbrowser=Phone\n`),
    site.hostname,
  );
  await tab.visit(site.on('/', { server: 'web-01', body: '<p>Hello' }));
  const popup = await tab.popup();
  await press(popup, 'Compare browsers');
  await expectText(popup, '.compared').toMatch(/Firefox taken for Kiosk.*iPhone taken for Phone/);
});

test('the badge does not wait for a set, and no other answer stands in', async ({ driver, tab, site, file }) => {
  await importSet(driver, file('browscap.ini', browscapFor('Kiosk')), site.hostname);
  await stopBackground(driver);
  const hold = 'globalThis.held = true; (async () => { while (globalThis.held) await result(store.count()); })();';
  await inStore(driver, 'compiled', hold);
  try {
    await tab.visit(site.on('/', { server: 'web-01' }));
    await tab.shows('Server: web-01', '01');
    await tab.expectTooltip().toEqual(['Server: web-01', 'Definitions: browscap.ini (reading…)']);
    await expectText(await tab.popup(), '#browser').toMatch(
      /^Browser Reading the definitions… The server does not say/,
    );
  } finally {
    await driver.inside.evaluate(() => (globalThis.held = false));
  }
  await tab.expectTooltip().toEqual(kiosk);
});
