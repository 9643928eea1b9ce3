import { addSite, newSetPicker, openDefinitions, pickFiles } from '../../scripts/browsers/import-set.js';
import { waitFor } from '../../scripts/browsers/wait-for.js';
import { appBrowser, fill as fillField, machineBrowser, test } from '../support/definition-sets.js';
import { expect, storeSettings } from '../support/e2e.js';
import {
  chooseFile,
  fieldProblems,
  fill,
  openSettings,
  saveEntry,
  showView,
  typedIn,
} from '../support/options-page.js';
import { expectSoundPage } from '../support/pictures.js';
import { expectText, expectTexts, press } from '../support/popup.js';

test("the machine's files join a set, and an edited one takes its namesake's place until that is undone", async ({
  driver,
  tab,
  site,
  file,
}) => {
  await tab.visit(site.on('/', { server: 'web-01' }));
  const page = await openDefinitions(driver);
  await pickFiles(page, newSetPicker, file('menu.browser', appBrowser.replace('cookies', 'menus')));
  await addSite(page, site.hostname);
  await tab.expectTooltip().toContain('Definitions: menu.browser (approximate)');
  const popup = await tab.popup();
  await expectTexts(popup, '.mismatches .tag:not(.good)').toEqual(["Cannot tell without the machine's files"]);

  await page.bringToFront();
  await press(page, 'Add files');
  const machine = machineBrowser.replaceAll('Chrome', driver.running.name === 'chrome' ? 'Chrome' : 'Firefox');
  await pickFiles(page, '.set input[type=file]', file('Default.browser', machine));
  await tab.expectTooltip().toContain('Definitions: menu.browser');
  await expectTexts(popup, '.mismatches .tag.good').toEqual(['No mismatches found']);
  await expectText(page, '.outcome').toBe('Added Default.browser. Undo');

  await press(page, 'Add files');
  const edit =
    '<browsers><browser refID="Default"><capabilities><capability name="platform" value="OS2"/></capabilities></browser></browsers>';
  const edited = machine.replace('${major}', '7');
  await pickFiles(page, '.set input[type=file]', file('Default.browser', edited), file('os.browser', edit));
  await expectText(page, '.outcome').toBe('Replaced Default.browser. Added os.browser. Undo');
  await tab.expectTooltip().toContainEqual(expect.stringMatching(/^Browser: \w+ 7 on OS2$/));
  await press(page, 'Add files');
  await expectSoundPage(driver, page, 'definitions-added');
  await press(page, 'Undo');
  await tab.expectTooltip().toContainEqual(expect.stringMatching(/^Browser: \w+ \d{3}/));
  await press(page, 'Remove');
  await expectTexts(page, '.outcome').toEqual([]);
  await press(page, 'Files (2)');
  await expectTexts(page, '.set-files li').toEqual(['Default.browser machine level', 'menu.browser application level']);
});

test('entries that cannot work are pointed out, typed work is kept, and only the latest action has a notice @either', async ({
  driver,
  tab,
  site,
}) => {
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
  await showView(page, 'team');
  await expectText(page, '#export').toContain('Definition sets are not in it.');
  const servers = ['Blue', 'Green'].map((alias) => ({ site: 'a.example', name: 'web-01', alias }));
  await chooseFile(page, 'team.json', JSON.stringify({ version: 2, servers }));
  await expectText(page, '#import .problem-list').toContain('"web-01" is listed twice on a.example');

  await showView(page, 'workbench');
  await page.$eval('[value=pasted]', (radio) => radio.click());
  await waitFor('the field', () => fillField(page, 'textarea', 'Kiosk/1').then(() => true));
  await showView(page, 'sites');
  expect(await typedIn(page)).toMatchObject({ name: 'web-02', alias: 'web-01' });
  await fill(page, { alias: 'Canary' });
  await press(page, 'Save');
  await expectTexts(page, '.outcome').toEqual([`Saved web-02 on ${site.hostname}.`]);
  await saveEntry(page, 'Ignore a site', { site: 'https://maps.example/@52.52,13.40,12z' });
  await expectTexts(page, '.outcome').toEqual(['Saved maps.example.']);

  await press(page, 'Add link');
  await fill(page, { site: '*', url: 'https://logs.example/?q={requestId&h={server}' });
  await press(page, 'Save');
  await expect.poll(() => fieldProblems(page)).toEqual({ url: expect.stringContaining('"{requestId" would never') });
  await press(page, 'Cancel');
  await press(page, 'Add rule');
  await fill(page, { site: '*', name: 'X-Pod', pattern: 'pod=(.+) ' });
  await press(page, 'Save');
  await expect.poll(() => fieldProblems(page)).toEqual({ pattern: expect.stringContaining('ends with a space') });
  await expectSoundPage(driver, page, 'options-warnings');
  await showView(page, 'workbench');
  expect(await page.$eval('textarea', (field) => field.value)).toBe('Kiosk/1');
});
