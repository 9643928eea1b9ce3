import { test as base, expect, storeSettings } from '../support/e2e.js';
import { badgeColour, fieldProblems, fill, openSettings, showView } from '../support/options-page.js';
import { expectSoundPage } from '../support/pictures.js';
import { PolicyFiles } from '../support/policy-files.js';
import { expectText, expectTexts, press } from '../support/popup.js';
import { TestTab } from '../support/test-tab.js';

const test = base.extend<{ policy: PolicyFiles }>({
  policy: async ({ target, ownBrowser }, use) => {
    const policy = new PolicyFiles(target, ownBrowser);
    await use(policy);
    await policy.remove();
  },
});

const onLoopback = (example: string) => example.replaceAll('example.com', 'example.test');
const placed = { headers: { 'X-Placement': 'zone=b; pod=web-07' } };

test('the documented policy file configures the browser, ahead of the user', async ({ policy, site }) => {
  const driver = await policy.launch(onLoopback);
  await storeSettings(driver, {
    servers: [
      { site: 'www.example.test', name: 'web-07', alias: 'Mine' },
      { site: 'shop.example.test', name: 'web-03', label: 'CAN' },
    ],
  });
  site.on('/', placed);
  site.on('/cart', { headers: { 'Set-Cookie': 'node=web-03' } });
  const tab = await TestTab.open(driver);
  await tab.visit(site.url('/', 'www.example.test'));
  await tab.shows('Server: Canary', 'CAN');
  expect(await badgeColour(tab)).toBe('#b45309');
  await tab.visit(site.url('/cart', 'shop.example.test'));
  await tab.shows('Server: web-03 (from cookie)', '03');
  const popup = await tab.popup();
  await tab.leadsToNewDocument(() => press(popup, 'Switch to Canary'));
  expect(site.requests.findLast(({ url }) => url === '/cart').headers['x-canary']).toBe('always');
  await tab.visit(site.url('/', 'mail.example.test'));
  await tab.shows('This site is ignored', '');

  const options = await openSettings(driver);
  await expectTexts(options, '#servers td.entry-actions').toEqual(['Set by policy', 'Edit Remove', 'Edit Remove']);
  await expectSoundPage(driver, options, 'sites-policy');
  await press(options, 'Add server');
  await fill(options, { site: 'example.test', name: 'web-08', label: 'CAN' });
  await press(options, 'Save');
  await expect
    .poll(() => fieldProblems(options))
    .toEqual({ label: '"CAN" is already the label of "web-07" on *.example.test' });
  await showView(options, 'team');
  await expectText(options, '#policy').toContain(
    'Your organisation sets 2 rules, 1 server, 1 link and 1 ignored site.',
  );
  await expectTexts(options, '#policy .notice').toEqual([]);
});

test('the wrong entries of a policy are named, and the rest apply @either', async ({ policy, site, target }) => {
  const spoil = (example: string) => onLoopback(example).replace('"colour"', '"color"').replace('"node"', '"node=1"');
  const driver = await (target === 'firefox' ? policy.launchWithManifest(spoil) : policy.launch(spoil));
  site.on('/', placed);
  const tab = await TestTab.open(driver);
  await tab.visit(site.url('/', 'www.example.test'));
  await tab.shows('Server: web-07', '07');
  await expectText(await tab.popup()).toContain('policy is not applied: rules[1].cookie');

  const options = await openSettings(driver);
  await expectText(options, '.notice.warn').toContain('policy is not applied');
  await showView(options, 'team');
  await expectTexts(options, '.problem-list li').toEqual([
    'rules[1].cookie: "node=1" must be a name alone, with no space, colon or value',
    'servers[0].color: unknown field; the fields are site, name, alias, label, colour, route',
  ]);
  await expectSoundPage(driver, options, 'team-policy');
});

test('a changed policy reaches the open tab and the options @chrome', async ({ policy, site }) => {
  const driver = await policy.launch(onLoopback);
  site.on('/', placed);
  const tab = await TestTab.open(driver);
  await tab.visit(site.url('/', 'www.example.test'));
  await tab.shows('Server: Canary', 'CAN');
  const options = await openSettings(driver);
  await policy.change((text) => text.replace('Canary', 'Stable'));
  await tab.shows('Server: Stable', 'CAN');
  await expectText(options, '#servers').toContain('Stable');
  expect(site.hits('/')).toBe(1);
});
