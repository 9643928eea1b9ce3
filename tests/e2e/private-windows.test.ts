import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { importSet } from '../../scripts/browsers/import-set.js';
import { waitFor } from '../../scripts/browsers/wait-for.js';
import { allowInPrivateWindows, stopBackground } from '../support/browser-controls.js';
import { browscapFor, tamper, test } from '../support/definition-sets.js';
import { expect, sessionStorageOf } from '../support/e2e.js';
import { cookiesOf, stickyBalancer } from '../support/farm.js';
import { expectSoon } from '../support/lasting.js';
import { expectTexts, press } from '../support/popup.js';
import { reattach } from '../support/reattach.js';
import { surveyBy } from '../support/surveys.js';
import { TestSite } from '../support/test-site.js';
import { TestTab } from '../support/test-tab.js';

function filesHolding(folder: string, text: string) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const encodings = [Buffer.from(text), Buffer.from(text, 'utf16le')];
  return files
    .map((file) => path.join(file.parentPath, file.name))
    .filter((file) => encodings.some((bytes) => readFileSync(file).includes(bytes)));
}

test('a private window shares nothing with ordinary ones, and leaves nothing', async ({
  ownBrowser,
  site,
  secureSite,
  file,
}, { outputDir }) => {
  test.slow();
  const profile = path.join(outputDir, 'profile');
  mkdirSync(profile, { recursive: true });
  let driver = await ownBrowser({ profile });
  driver = await reattach(driver, await allowInPrivateWindows(driver));
  await importSet(driver, file('browscap.ini', browscapFor('Kiosk')), secureSite.hostname);

  const ordinary = await TestTab.open(driver);
  await ordinary.visit(site.on('/api', { server: 'api-01', headers: { 'Set-Cookie': 'SERVERID=mine; Max-Age=600' } }));
  await ordinary.shows('Server: api-01', '01');

  const window = await driver.inside.evaluate(() => chrome.windows.create({ incognito: true, url: 'about:blank' }));
  const secret = new TestTab(driver, window.tabs[0].id);
  await waitFor('the window', async () => (await secret.toolbar()).tooltip === 'Browser page');
  await secret.visit(site.on('/', stickyBalancer()));
  await secret.shows('Server: web-01', '01');
  await ordinary.keepsShowing('Server: api-01', '01');

  const popup = await secret.popup();
  await surveyBy(popup, 'Survey farm');
  await press(popup, 'Switch to web-03');
  await secret.shows('Server: web-03', '03');
  expect(await cookiesOf(driver, site.url('/'))).toMatchObject([{ value: 'mine' }]);
  await expectTexts(await ordinary.popup(), '.surveyed li').toEqual([]);

  // A set applies in a private window too.
  await secret.visit(secureSite.on('/', { server: 'app-01' }));
  await secret.expectTooltip().toContain('Browser: Kiosk 4.5 on BeOS');
  // From here on, only an answer that was borrowed from the private tab could name the browser.
  await tamper(driver, 'compiled', 'record.browscap = null');
  await stopBackground(driver);
  await ordinary.visit(secureSite.url('/'));
  await ordinary.expectTooltip().toEqual(['Server: app-01', expect.stringContaining('cannot be loaded')]);
  await secret.reload();
  await secret.expectTooltip().toContain('Browser: Kiosk 4.5 on BeOS');

  const hidden = await TestSite.start();
  await secret.visit(hidden.on('/', { server: 'private-server-07' }));
  await secret.shows('Server: private-server-07', '07');
  hidden.stop();

  await driver.inside.evaluate((id) => chrome.windows.remove(id), window.id);
  await expectSoon(async () => JSON.stringify(await sessionStorageOf(driver))).not.toMatch(/private|web-0/);

  await driver.running.close();
  expect(filesHolding(profile, site.hostname)).not.toEqual([]);
  expect([...filesHolding(profile, hidden.hostname), ...filesHolding(profile, 'private-server-07')]).toEqual([]);
});
