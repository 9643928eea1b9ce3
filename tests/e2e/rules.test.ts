import { expect, sessionStorageOf, storeSettings, test } from '../support/e2e.js';
import {
  badgeColour,
  fieldProblems,
  fill,
  openSettings,
  refuseWrites,
  saveEntry,
  storedSettings,
  typedIn,
} from '../support/options-page.js';
import { expectSoundPage } from '../support/pictures.js';
import { expectText, expectTexts, press } from '../support/popup.js';

const noName = /^No server name/;

test('a header rule is added, edited, removed and brought back, and the open tab follows', async ({
  tab,
  site,
  driver,
}) => {
  await tab.visit(site.on('/', { headers: { 'X-Box': 'web-04', 'X-Placement': 'zone=b; pod=api-17' } }));
  await tab.shows(noName, '');
  const options = await openSettings(driver);
  await expectSoundPage(driver, options, 'sites-empty');

  await saveEntry(options, 'Add rule', { site: ` ${site.url('/cart?id=1').toUpperCase()}`, name: 'x-box' });
  await tab.shows('Server: web-04', '04');
  await expectTexts(options, '#rules tbody tr').toEqual([`${site.host} Header x-box the whole value Edit Remove`]);

  await press(options, 'Edit x-box');
  await fill(options, { name: 'X-Placement', pattern: 'pod=(\\S+)', sample: 'zone=b' });
  await expectText(options, 'output').toBe('No name: the rule finds none in this value.');
  await fill(options, { sample: 'zone=a; pod=api-02' });
  await expectText(options, 'output').toBe('Server: api-02');
  await expectSoundPage(driver, options, 'sites-rule-form');
  await press(options, 'Save');
  await tab.shows('Server: api-17', '17');

  await press(options, 'Remove X-Placement');
  await tab.shows(noName, '');
  await press(options, 'Undo');
  await tab.shows('Server: api-17', '17');
  expect(site.hits('/')).toBe(1);
});

test('a cookie rule names the open tab, and keeps nothing that its pattern leaves out @either', async ({
  tab,
  site,
  driver,
}) => {
  const secret = 'opensesame';
  await tab.visit(site.on('/', { headers: { 'Set-Cookie': ['box=web-05', `basket=${secret}~app-09; HttpOnly`] } }));
  await tab.shows(noName, '');
  const options = await openSettings(driver);
  await saveEntry(options, 'Add rule', { site: site.hostname, from: 'cookie', name: 'box' });
  await tab.shows('Server: web-05 (from cookie)', '05');
  await saveEntry(options, 'Add rule', { site: site.hostname, from: 'cookie', name: 'basket', pattern: '~(.+)' });
  await tab.shows('Server: app-09 (from cookie)', '09');
  expect(site.hits('/')).toBe(1);

  const session = async () => JSON.stringify(await sessionStorageOf(driver));
  await expect.poll(session).toContain('app-09');
  expect(await session()).not.toContain(secret);
  await tab.visit(site.on('/next', { headers: { 'Set-Cookie': `basket=${secret}~app-10` } }));
  await expect.poll(session).toContain('app-10');
  expect(await session()).not.toContain(secret);
});

test('a server that was seen gets an alias, a label and a colour @either', async ({ tab, site, driver }) => {
  await tab.visit(site.on('/', { server: 'web-01' }));
  await tab.shows('Server: web-01', '01');
  const options = await openSettings(driver);
  await press(options, 'Add server');
  await fill(options, { seen: 'web-01', alias: 'Zürich 2', label: 'ZH', colour: '#AA00FF' });
  expect(await typedIn(options)).toMatchObject({ site: site.host, name: 'web-01' });
  await press(options, 'Save');
  await tab.shows('Server: Zürich 2', 'ZH');
  expect(await badgeColour(tab)).toBe('#aa00ff');

  await press(options, 'Add server');
  await fill(options, { site: '*.test', name: 'web-02', label: 'zh' });
  await press(options, 'Save');
  await expect
    .poll(() => fieldProblems(options))
    .toEqual({ label: `"zh" is already the label of "web-01" on ${site.host}` });
  await expectSoundPage(driver, options, 'sites-server-form');
  await press(options, 'Cancel');
  await press(options, 'Remove web-01');
  await tab.shows('Server: web-01', '01');
  expect(site.hits('/')).toBe(1);
});

test('a site is ignored, and then no longer @either', async ({ tab, site, driver }) => {
  await tab.visit(site.on('/', { server: 'web-01' }));
  await tab.shows('Server: web-01', '01');
  const options = await openSettings(driver);
  await saveEntry(options, 'Ignore a site', { site: site.hostname.replace('www', '*') });
  await tab.shows('This site is ignored', '');
  await press(options, 'Remove *.site');
  await tab.shows('Reload to see the server', '');
  await tab.reload();
  await tab.shows('Server: web-01', '01');

  await saveEntry(options, 'Ignore a site', { site: site.host });
  await tab.shows('This site is ignored', '');
  await tab.visit(site.on('/unseen', { server: 'web-unseen' }));
  await press(options, 'Remove www.site');
  await tab.shows('Reload to see the server', '');
  expect(JSON.stringify(await sessionStorageOf(driver))).not.toContain('web-unseen');
});

test('changes from the popup and another tab show at once, and spare what is being typed @either', async ({
  tab,
  site,
  driver,
}) => {
  await storeSettings(driver, { rules: [{ site: 'example.com', header: 'X-Old' }] });
  await tab.visit(site.on('/', { headers: { 'X-Box': 'web-04' } }));
  const options = await openSettings(driver);
  await press(options, 'Edit X-Old');
  await fill(options, { name: 'X-New' });

  const popup = await tab.popup();
  await press(popup, '', 'details:has(.headers)');
  await press(popup, 'Use as name: X-Box');
  await tab.shows('Server: web-04', '04');
  await press(await openSettings(driver), 'Remove X-Old');
  await expectTexts(options, '#rules td code').toEqual(['X-Box']);

  await press(options, 'Save');
  await expectTexts(options, '#rules td code').toEqual(['X-New', 'X-Box']);
});

test('each wrong field gives its cause, and a refused write loses nothing @chrome', async ({ driver }) => {
  const options = await openSettings(driver);
  await press(options, 'Add rule');
  await fill(options, { site: 'two words', name: 'X-Pod: 1', pattern: 'pod-(' });
  await press(options, 'Save');
  await expect
    .poll(() => fieldProblems(options))
    .toEqual({
      site: expect.stringContaining('"two words" is not a site'),
      name: expect.stringContaining('must be a name alone'),
      pattern: expect.stringContaining('('),
    });
  expect(await options.evaluate(() => document.activeElement.name)).toBe('site');
  await expectSoundPage(driver, options, 'sites-errors');

  const typed = { site: 'Example.com', name: 'X-Pod', pattern: 'pod-(.*)' };
  await fill(options, typed);
  const acceptWrites = await refuseWrites(options);
  await press(options, 'Save');
  await expectText(options, '[role=alert]').toBe('Not saved: No space left on device');
  expect(await typedIn(options)).toMatchObject(typed);
  expect(await storedSettings(driver)).toBeUndefined();

  await acceptWrites();
  await press(options, 'Save');
  await expectText(options, '[role=status]').toBe('Saved X-Pod on example.com.');
  await refuseWrites(options);
  await press(options, 'Remove');
  await expectText(options, '[role=alert]').toBe('Nothing was changed. No space left on device');
  expect((await storedSettings(driver)).rules).toEqual([{ site: 'example.com', header: 'X-Pod', pattern: 'pod-(.*)' }]);
});

test('a catastrophic pattern hangs neither the page nor the badge @chrome', async ({ tab, site, driver }) => {
  const value = `${'z'.repeat(1500)}!`;
  await tab.visit(site.on('/', { server: 'web-01', headers: { 'X-Box': value } }));
  const options = await openSettings(driver);
  await press(options, 'Add rule');
  await fill(options, { site: site.host, name: 'X-Box', pattern: '^(z+)+$', sample: value });
  await expectText(options, 'output').toBe('No name: the rule finds none in this value.');
  await fill(options, { pattern: '^(z+)+\\1$' });
  await expectText(options, 'output').toBe('No name: the pattern takes too many steps on this value.');
  await press(options, 'Save');
  await expectText(options, '[role=status]').toContain('Saved');
  await tab.visit(site.on('/next', { server: 'web-02', headers: { 'X-Box': value } }));
  await tab.shows('Server: web-02', '02');
});

test('long values and markup stay text, within the page @chrome', async ({ driver }) => {
  const long = `${'very-long-name.'.repeat(8)}example.com`;
  await storeSettings(driver, {
    rules: [
      { site: '*.example.com', header: 'X-Placement', pattern: 'pod=([\\w-]+)' },
      { site: long, cookie: 'c'.repeat(90), pattern: '(a|b)'.repeat(30) },
    ],
    servers: [
      { site: 'example.com', name: 'web-07', alias: 'Canary', label: 'CAN', colour: '#b45309' },
      { site: 'example.com', name: '__proto__', alias: '<img src=x>', colour: '#ffee00' },
      { site: 'example.com', name: 'web-09', label: '9' },
      { site: long, name: 'n'.repeat(120), alias: 'שרת ראשי' },
    ],
    ignoredSites: ['localhost:3000', long],
  });
  const options = await openSettings(driver);
  await expectText(options, '#servers').toContain('__proto__ <img src=x>');
  await expectSoundPage(driver, options, 'sites-full');
});

test('a rule is added with the keyboard alone @chrome', async ({ driver }) => {
  const options = await openSettings(driver);
  await options.focus('#rules button');
  await options.keyboard.press('Enter');
  await options.waitForSelector('[name=site]:focus');
  await options.keyboard.type('example.com');
  await options.keyboard.press('Tab');
  await options.keyboard.press('Tab');
  await options.keyboard.type('X-Pod\n');
  await expectText(options, ':focus').toBe('Saved X-Pod on example.com.');
  await options.keyboard.press('Tab');
  await options.keyboard.press('Enter');
  await options.waitForSelector('[name=site]:focus');
  await press(options, 'Cancel');
  await expectText(options, ':focus').toBe('Edit');
});
