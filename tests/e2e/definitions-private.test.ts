import { waitFor } from '../../scripts/browsers/wait-for.js';
import { allowInPrivateWindows, stopBackground } from '../support/browser-controls.js';
import { browscapFor, tamper, test } from '../support/definition-sets.js';
import { importSet } from '../../scripts/browsers/import-set.js';
import { reattach } from '../support/reattach.js';
import { TestTab } from '../support/test-tab.js';
import { expect } from '../support/e2e.js';

test('a set applies in a private window, whose answer no ordinary tab borrows', async ({ ownBrowser, site, file }) => {
  const first = await ownBrowser();
  const driver = await reattach(first, await allowInPrivateWindows(first));
  await importSet(driver, file('browscap.ini', browscapFor('Kiosk')), site.hostname);
  const ordinary = await TestTab.open(driver);

  const window = await driver.inside.evaluate(() => chrome.windows.create({ incognito: true, url: 'about:blank' }));
  const secret = new TestTab(driver, window.tabs[0].id);
  await waitFor('the window', async () => (await secret.toolbar()).tooltip === 'Browser page');
  await secret.visit(site.on('/', { server: 'web-01' }));
  await secret.expectTooltip().toContain('Browser: Kiosk 4.5 on BeOS');

  // From here on, only a borrowed answer could name the browser.
  await tamper(driver, 'compiled', 'record.browscap = null');
  await stopBackground(driver);
  await ordinary.visit(site.url('/'));
  await ordinary.expectTooltip().toEqual(['Server: web-01', expect.stringContaining('cannot be loaded')]);
  await secret.reload();
  await secret.expectTooltip().toContain('Browser: Kiosk 4.5 on BeOS');
});
