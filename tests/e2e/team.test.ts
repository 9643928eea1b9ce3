import { expect, storeSettings, test } from '../support/e2e.js';
import {
  chooseFile,
  downloaded,
  fill,
  openSettings,
  refuseWrites,
  showView,
  storedSettings,
} from '../support/options-page.js';
import { expectSoundPage } from '../support/pictures.js';
import { expectText, expectTexts, press } from '../support/popup.js';

const rule = { site: '*.test', header: 'X-Box', pattern: 'box=(.+)' };
const server = { site: '*.test', name: 'web-04', alias: 'Zürich', label: 'ZH', colour: '#aa00ff' };
const settings = { version: 2, rules: [rule], servers: [server], links: [], ignoredSites: ['a.example', 'b.example'] };
const reply = { server: 'web-01', headers: { 'X-Box': 'box=web-04' } };

test('an export is imported again, and the import is taken back @either', async ({ tab, site, driver }) => {
  await storeSettings(driver, settings);
  const options = await openSettings(driver, 'team');
  await press(options, 'Export settings');
  const text = await downloaded(driver, 'response-origin-settings.json');
  expect(JSON.parse(text)).toEqual(settings);

  await storeSettings(driver, { ignoredSites: ['mine.example'] });
  const before = await storedSettings(driver);
  await tab.visit(site.on('/', reply));
  await chooseFile(options, 'team.json', Buffer.from(`\uFEFF${text}`, 'utf16le'));
  await expectTexts(options, '#import .panel p').toEqual([
    'team.json holds 1 rule, 1 server and 2 ignored sites.',
    'It replaces your 1 ignored site.',
  ]);
  await expectSoundPage(driver, options, 'team-import');
  expect(await storedSettings(driver)).toEqual(before);
  await press(options, 'Replace my settings');
  await tab.shows('Server: Zürich', 'ZH');
  expect(await storedSettings(driver)).toEqual(settings);

  await showView(options, 'sites');
  await showView(options, 'team');
  await press(options, 'Undo');
  await tab.shows('Server: web-01', '01');
  expect(await storedSettings(driver)).toEqual(before);
});

test('taking an import back never loses a later change @chrome', async ({ driver }) => {
  const options = await openSettings(driver, 'team');
  await chooseFile(options, 'team.json', JSON.stringify(settings));
  await press(options, 'Replace my settings');
  await expectText(options, '.outcome').toContain('Imported');
  await storeSettings(driver, { ignoredSites: ['later.example'] });
  await press(options, 'Undo');
  await expectText(options, '[role=alert]').toContain('the settings have changed since');
  expect((await storedSettings(driver)).ignoredSites).toEqual(['later.example']);
});

test('a bad import names the field and the cause, and changes nothing @chrome', async ({ driver }) => {
  await storeSettings(driver, settings);
  const options = await openSettings(driver, 'team');
  const changed = (change) => JSON.stringify({ ...settings, ...change }, undefined, 2);
  for (const [content, message] of [
    [changed({ servers: [{ ...server, colour: 'red' }] }), ': servers[0].colour: must be a colour such as #1a73e8'],
    [changed({ version: 3 }), ': version: 3 is newer than this release reads (2); update Response Origin'],
    [changed({}).slice(0, 29), ':3: not valid JSON: it ends too early'],
    [Buffer.from(changed({}), 'latin1'), ':14: not valid UTF-8 text; save the file as UTF-8'],
  ]) {
    await chooseFile(options, 'bad.json', content);
    await expectText(options, '[role=alert]').toBe(`Nothing was changed. bad.json${message}`);
  }

  await refuseWrites(options);
  await chooseFile(options, 'good.json', changed({ rules: [] }));
  await press(options, 'Replace my settings');
  await expectText(options, '[role=alert]').toBe('Nothing was changed. No space left on device');
  expect(await storedSettings(driver)).toEqual(settings);
});

test('damaged settings stay as they are until the user keeps the sound part @chrome', async ({ tab, site, driver }) => {
  const damaged = { ...settings, rules: [rule, { site: 7 }] };
  const options = await openSettings(driver);
  await press(options, 'Ignore a site');
  await fill(options, { site: 'typed.example' });
  await storeSettings(driver, damaged);
  await expectText(options, '#unreadable').toContain('cannot be read rules[1].site: must be text');
  await press(options, 'Save');
  await expectText(options, 'form [role=alert]').toContain('Not saved: your stored settings cannot be read');
  await tab.visit(site.on('/', reply));
  await tab.shows('Server: web-01', '01');
  await expectSoundPage(driver, options, 'sites-damaged');

  await press(options, 'Download them');
  expect(JSON.parse(await downloaded(driver, 'response-origin-stored-settings.json'))).toEqual(damaged);
  expect(await storedSettings(driver)).toEqual(damaged);
  await press(options, 'Keep only the sound entries (4)');
  await tab.shows('Server: Zürich', 'ZH');
  await expectTexts(options, '#unreadable').toEqual([]);
  expect(await storedSettings(driver)).toEqual(settings);
});

test('settings of a newer version are written over only by choice, and come back whole @chrome', async ({
  tab,
  site,
  driver,
}) => {
  const newer = { ...settings, version: 3, groups: [{ name: 'blue' }] };
  await storeSettings(driver, newer);
  await tab.visit(site.on('/', reply));
  await tab.shows('Server: web-01', '01');
  const popup = await tab.popup();
  await press(popup, '', 'details:has(.headers)');
  await press(popup, 'Use as name: X-Box');
  await expectText(popup).toContain('The rule was not saved');

  const options = await openSettings(driver);
  await expectText(options, '#unreadable').toContain('3 is newer than this release reads');
  await showView(options, 'team');
  await expectTexts(options, '#unreadable button').toEqual([
    'Download them as they are',
    'Discard them and start again',
  ]);
  await chooseFile(options, 'team.json', JSON.stringify(settings));
  await expectText(options, '#import').toContain('It replaces your stored settings, which cannot be read.');
  await expectSoundPage(driver, options, 'team-newer');
  await press(options, 'Cancel');
  expect(await storedSettings(driver)).toEqual(newer);

  await press(options, 'Discard them');
  await expect
    .poll(() => storedSettings(driver))
    .toEqual({ version: 2, rules: [], servers: [], links: [], ignoredSites: [] });
  await press(options, 'Undo');
  await expect.poll(() => storedSettings(driver)).toEqual(newer);
});
