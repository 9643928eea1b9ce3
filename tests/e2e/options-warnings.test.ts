import { addSite, newSetPicker, openDefinitions, pickFiles } from '../../scripts/browsers/import-set.js';
import { appBrowser, machineBrowser, test } from '../support/definition-sets.js';
import { expect, storeSettings } from '../support/e2e.js';
import { fill, openSettings, showView } from '../support/options-page.js';
import { expectSoundPage } from '../support/pictures.js';
import { expectText, expectTexts, press } from '../support/popup.js';

test("the machine's files join a set, and only then is no mismatch good news", async ({ driver, tab, site, file }) => {
  await tab.visit(site.on('/', { server: 'web-01' }));
  const page = await openDefinitions(driver);
  await pickFiles(page, newSetPicker, file('menu.browser', appBrowser.replace('cookies', 'menus')));
  await addSite(page, site.hostname);
  await tab.expectTooltip().toContain('Definitions: menu.browser (approximate)');
  const popup = await tab.popup();
  await expectTexts(popup, '.mismatches .tag:not(.good)').toEqual(["Cannot tell without the machine's files"]);

  await page.bringToFront();
  await press(page, 'Add files');
  await expectSoundPage(driver, page, 'definitions-add');
  const machine = machineBrowser.replaceAll('Chrome', driver.running.name === 'chrome' ? 'Chrome' : 'Firefox');
  await pickFiles(page, '.set input[type=file]', file('Default.browser', machine));
  await tab.expectTooltip().toContain('Definitions: menu.browser');
  await expectTexts(popup, '.mismatches .tag.good').toEqual(['No mismatches found']);
  await press(page, 'Files (2)');
  await expectTexts(page, '.set-files li').toEqual(['Default.browser machine level', 'menu.browser application level']);
});

test('entries that cannot work, and servers that would look alike, are pointed out', async ({ driver, tab, site }) => {
  await storeSettings(driver, { rules: [{ site: site.hostname, header: 'Authorization' }] });
  await tab.visit(site.on('/', { server: 'web-01' }));
  await tab.shows('Server: web-01', '01');
  const page = await openSettings(driver);
  await expectTexts(page, '.problem-list li').toEqual([expect.stringContaining('can never name a server')]);

  await press(page, 'Add server');
  await fill(page, { site: site.hostname, name: 'web-02', alias: 'web-01' });
  await expectText(page, '.entry-form [role=status]').toContain(
    '"web-01" and "web-02" would both be shown as "web-01"',
  );
  await expectSoundPage(driver, page, 'options-warnings');
  await showView(page, 'team');
  await expectText(page, '#export').toContain('Definition sets are not in it.');
});
