import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { ExtensionDriver } from '../../scripts/browsers/extension-driver.js';
import { waitFor } from '../../scripts/browsers/wait-for.js';
import { builtExtension } from '../../scripts/project.js';
import { stopBackground } from '../support/browser-controls.js';
import { browscapFor, recordCounts, refreshSets, tamper, test, webConfig } from '../support/definition-sets.js';
import { expect } from '../support/e2e.js';
import { importOutcome, importSet, openDefinitions, pickFiles } from '../../scripts/browsers/import-set.js';
import { openSettings, saveEntry } from '../support/options-page.js';
import { expectSoundPage } from '../support/pictures.js';
import { expectText, expectTexts, press } from '../support/popup.js';
import { TestTab } from '../support/test-tab.js';

const kiosk = ['Server: web-01', 'Browser: Kiosk 4.5 on BeOS', 'Definitions: browscap.ini'];

async function replaceWith(page, file) {
  await press(page, 'Replace files');
  await pickFiles(page, '.set input[type=file]', file);
}

/** By a background that has neither the set in memory nor an answer to borrow. */
async function expectKioskWhole(driver, tab, site) {
  expect(await recordCounts(driver)).toEqual([1, 1, 1]);
  await stopBackground(driver);
  await tab.visit(site.on('/', { server: 'web-01' }));
  await tab.expectTooltip().toEqual(kiosk);
}

test('a bad file, a cancelled import and a closed page leave the set whole @either', async ({
  driver,
  tab,
  site,
  file,
}) => {
  await importSet(driver, file('browscap.ini', browscapFor('Kiosk')), site.hostname);
  const page = await openDefinitions(driver);
  await replaceWith(page, file('bad.browser', '<browsers>\n<browser id="a" parentID="Default">\n</browsers>'));
  await expectText(page, '[role=alert]').toMatch(/^bad\.browser:3: .* nothing has changed\.$/);
  await replaceWith(page, file('saved/browscap.ini', '<!doctype html>\n<html><h1>Not found</h1>'));
  await expectText(page, '[role=alert]').toMatch(/^browscap\.ini:1: .*HTML/);
  await replaceWith(page, file('cut.ini.gz', gzipSync(browscapFor('Cut')).subarray(0, -12)));
  await expectText(page, '[role=alert]').toMatch(/^cut\.ini\.gz: its gzip data is damaged or cut short/);

  const sections = Array.from({ length: 600_000 }, (_, index) => `[Agent ${index}/*]\nparent=Base\nversion=${index}\n`);
  const large = browscapFor('Large') + sections.join('');
  const progress = () => waitFor('progress', () => page.$eval('progress', ({ value }) => value > 0.1));
  await replaceWith(page, file('large.ini.gz', gzipSync(large, { level: 1 })));
  await progress();
  await press(page, 'Cancel');
  expect(await importOutcome(page)).toEqual({ state: 'cancelled', text: 'Cancelled. Nothing has changed.' });

  await replaceWith(page, file('large.ini', large));
  await progress();
  await page.close();
  await expectKioskWhole(driver, tab, site);
});

test('a save that fails or is cut off leaves the set whole', async ({ driver, tab, site, file }) => {
  await importSet(driver, file('browscap.ini', browscapFor('Kiosk')), site.hostname);
  const page = await openDefinitions(driver);
  // The real database does the work. Only the moment of the fault is arranged: after the catalogue's write.
  await page.evaluate(() => {
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (...values) {
      if (this.name === 'compiled') globalThis.fault(this);
      return put.apply(this, values);
    };
    globalThis.fault = () => {
      throw new DOMException('', 'QuotaExceededError');
    };
  });
  await replaceWith(page, file('new.ini', browscapFor('Newer')));
  await expectText(page, '[role=alert]').toContain('no room left');
  await expectText(page, '.set-facts').toContain('Sections: 2');

  await page.evaluate(() => {
    globalThis.fault = (store) => (store.count().onsuccess = () => globalThis.fault(store));
  });
  await replaceWith(page, file('web.config', webConfig('browser=Caps')));
  await expectText(page, '.import-progress').toContain('Saving');
  await expectSoundPage(driver, page, 'definitions-saving');
  await page.close();
  await expectKioskWhole(driver, tab, site);
});

test('a damaged set says so, is kept, and can be rebuilt @chrome', async ({ driver, tab, site, file }) => {
  await importSet(driver, file('browscap.ini', browscapFor('Kiosk')), site.hostname);
  await tamper(driver, 'compiled', 'record.browscap.parents = []');
  await tab.visit(site.on('/', { server: 'web-01' }));
  const problem = 'Definitions: browscap.ini cannot be loaded. The stored definitions are damaged: import them again';
  await tab.expectTooltip().toEqual(['Server: web-01', problem]);
  await tab.shows('Server: web-01', '01');
  await expectText(await tab.popup(), '#browser').toContain(problem);

  const page = await openDefinitions(driver);
  await expectText(page, '[role=alert]').toContain('damaged');
  await press(page, 'Rebuild');
  await tab.expectTooltip().toEqual(kiosk);
  await expectTexts(page, '[role=alert]').toEqual([]);
});

test('what a newer version stored says so, and is kept @either', async ({ driver, tab, site, file }) => {
  await importSet(driver, file('browscap.ini', browscapFor('Kiosk')), site.hostname);
  await tamper(driver, 'catalogue', 'record.version = 2');
  await refreshSets(driver);
  await tab.visit(site.on('/', { server: 'web-01' }));
  await tab.expectTooltip().toEqual(['Server: web-01', expect.stringContaining('imported by a newer version')]);
  const page = await openDefinitions(driver);
  await expectText(page, '.set').toMatch(/^browscap\.ini Delete .*newer version/);

  await driver.inside.evaluate(
    () =>
      new Promise((resolve) => {
        indexedDB.open('definition-sets', 2).onsuccess = ({ target }) => resolve(target.result.close());
      }),
  );
  await refreshSets(driver);
  await tab.expectTooltip().toContainEqual(expect.stringMatching(/^This is built-in detection.*newer version/));
  await tab.shows('Server: web-01', '01');
  await expectText(page, '[role=alert]').toMatch(/newer version.*Nothing has been deleted/);
  expect(await recordCounts(driver)).toEqual([1, 1, 1]);
});

test('a request that the definitions fail on says where @chrome', async ({ driver, tab, site, file }) => {
  await importSet(driver, file('web.config', webConfig('<filter match="(">a=b</filter>')), site.hostname);
  await tab.visit(site.on('/', { server: 'web-01' }));
  const problem = 'Definitions: web.config fails on this request. web.config:4: ';
  await tab.expectTooltip().toEqual(['Server: web-01', expect.stringContaining(problem)]);
  await expectText(await tab.popup(), '#browser').toContain(problem);
});

test('a set and the settings survive a restart of the browser and an update', async ({
  ownBrowser,
  target,
  site,
  file,
}, { outputDir }) => {
  // The folder of `file` is removed while the browser is still running, and writing to its profile.
  const [folder, profile] = [path.join(outputDir, 'extension'), path.join(outputDir, 'profile')];
  mkdirSync(profile, { recursive: true });
  cpSync(builtExtension(target), folder, { recursive: true });
  const options = {
    extension: folder,
    profile,
    // Firefox uninstalls a temporary extension as it closes, and would take its data with it.
    firefoxPreferences: {
      'extensions.webextensions.keepStorageOnUninstall': true,
      'extensions.webextensions.keepUuidOnUninstall': true,
    },
  };
  async function expectKiosk(driver) {
    const tab = await TestTab.open(driver);
    await tab.visit(site.on('/', { server: 'web-09', headers: { 'X-Box': 'box=web-01' } }));
    await tab.expectTooltip().toEqual(kiosk);
  }

  const first = await ownBrowser(options);
  await importSet(first, file('browscap.ini', browscapFor('Kiosk')), site.hostname);
  await saveEntry(await openSettings(first), 'Add rule', { site: '*.test', name: 'X-Box', pattern: 'box=(.+)' });
  await first.running.close();
  const second = await ownBrowser(options);
  await expectKiosk(second);

  const manifest = path.join(folder, 'manifest.json');
  writeFileSync(manifest, JSON.stringify({ ...JSON.parse(readFileSync(manifest, 'utf8')), version: '99.0' }));
  await second.running.install();
  const updated = await ExtensionDriver.attach(second.running);
  expect(await updated.inside.evaluate(() => chrome.runtime.getManifest().version)).toBe('99.0');
  await expectKiosk(updated);
  await expectTexts(await openSettings(updated), '#rules td code').toEqual(['X-Box', 'box=(.+)']);
});
