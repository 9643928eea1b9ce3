import { openExtensionPage } from '../../scripts/browsers/extension-driver.js';
import { waitFor } from '../../scripts/browsers/wait-for.js';
import { optionsPath } from '../../scripts/project.js';
import { appBrowser, browscapFor, fill, machineBrowser, openWorkbench, test } from '../support/definition-sets.js';
import { expect } from '../support/e2e.js';
import { importSet, newSetPicker, openDefinitions, pickFiles } from '../../scripts/browsers/import-set.js';
import { expectSoundPage } from '../support/pictures.js';
import { copiedReport, expectText, expectTexts, press, textsOf } from '../support/popup.js';

const edge =
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36 Edg/140.0.0.0';

async function paste(page, text) {
  await waitFor('the choice of request', () => page.$eval('[value=pasted]', (radio) => (radio.click(), true)));
  await waitFor('the field', () => page.$('textarea'));
  await fill(page, 'textarea', text);
}

/** Firefox's driver cannot reach a tab that the extension opened, so its address is opened once more. */
async function openFromPopup(driver, popup) {
  await press(popup, 'Workbench');
  const hash = await waitFor('the workbench', () =>
    driver.inside.evaluate(async () => {
      const addresses = (await chrome.runtime.getContexts({})).map(({ documentUrl }) => documentUrl);
      return /#workbench\?.*/.exec(addresses.join('\n'))?.[0];
    }),
  );
  return openExtensionPage(driver.running, optionsPath + hash);
}

test("the popup's mismatches lead to the same ones in the workbench @either", async ({
  driver,
  tab,
  site,
  file,
  target,
}) => {
  await importSet(driver, file('browscap.ini', browscapFor('Netscape')), site.hostname);
  await tab.visit(site.on('/', { server: 'web-01' }));
  const mismatches = [
    `Takes ${target === 'chrome' ? 'Chrome' : 'Firefox'} for Netscape`,
    'Server says cookies=false',
    'Server says vbscript=true',
  ];
  const popup = await tab.popup();
  await expectText(popup, '.mismatches .tag').toBe('3 mismatches');
  expect(await copiedReport(popup)).toContain(
    `Browser: Netscape 4.5 on BeOS\nDefinitions: browscap.ini\n3 mismatches\n  ${mismatches.join('\n  ')}\n`,
  );
  await press(popup, 'Netscape 4.5');
  await expectTexts(popup, '.capabilities div').toContain('cookies no');
  await expectSoundPage(driver, popup, 'popup-set');

  const page = await openFromPopup(driver, popup);
  await expectTexts(page, '.bench-mismatches strong').toEqual(mismatches);
  await expectText(page, '.bench-request summary').toBe(`With the headers sent to ${site.host}`);
  await expectTexts(page, '.bench-chain code').toEqual(['Base', 'Mozilla*']);
  expect((await textsOf(page, 'tbody tr')).slice(1, 3)).toEqual([
    'cookies wrong false true tested browscap.ini:2 Base',
    'vbscript wrong true false tested browscap.ini:3 Base',
  ]);
  await expectSoundPage(driver, page, 'workbench-browscap');
  await fill(page, '[type=search]', 'BEOS');
  await expectTexts(page, 'tbody th').toEqual(['platform']);
});

test("a tab's own agent goes with it to the workbench @either", async ({ driver, tab, site, file }) => {
  await importSet(driver, file('Default.browser', machineBrowser), site.hostname);
  await tab.page.setUserAgent({ userAgent: edge });
  await tab.page.goto(site.on('/', { server: 'web-01' }));
  const popup = await tab.popup();
  await expectText(popup, '.mismatches').toBe('1 mismatch Takes Edge for Chrome Workbench');
  const page = await openFromPopup(driver, popup);
  await expectTexts(page, '.bench-mismatches strong').toEqual(['Takes Edge for Chrome']);
  await expectText(page, '.bench-sides').toContain('Really, by built-in detection Edge 140 on Windows');
});

test('feature tests agree with what is known of this browser', async ({ driver, tab, site, file }) => {
  // With no machine files, all that this set does not say is the built-in answer.
  await importSet(driver, file('menu.browser', appBrowser), site.hostname);
  await tab.visit(site.on('/', { server: 'web-01' }));
  const page = await openFromPopup(driver, await tab.popup());
  await expectTexts(page, '.bench-mismatches strong').toEqual(['Server says cookies=false']);
  await expectText(page, '.bench-sides .tag').toBe('approximate');
});

test('a pasted agent gets its ids, adapters, sources and cache-key warning @chrome', async ({ driver, file }) => {
  const page = await openDefinitions(driver);
  const merged = machineBrowser.replace('</browsers>', appBrowser.replace('<browsers>', ''));
  await pickFiles(page, newSetPicker, file('Default.browser', merged));
  await waitFor('the link', () => page.$eval('.set-actions a', (link) => (link.click(), true)));
  await paste(page, `curl 'https://shop.example/' \\\n  -H 'X-Original-Agent: ${edge}' \\\n  -H 'User-Agent: Kiosk/2'`);
  await expectTexts(page, '.bench-chain code').toEqual(['default']);
  await paste(page, `GET / HTTP/1.1\nHost: shop.example\nUser-Agent: ${edge}`);
  await expectTexts(page, '.bench-mismatches li').toEqual([
    expect.stringMatching(/^Takes Edge for Chrome Default\.browser:11 .*Chrome/),
    expect.stringMatching(/^Server says cookies=false Default\.browser:18 /),
  ]);
  await expectTexts(page, '.bench-chain code').toEqual(['default', 'chrome']);
  await expectText(page, '#matched').toMatch(/chrome:Text.*Shop\.Writer.*WebControls\.Menu → Shop\.MenuAdapter/);
  await expectText(page, '#verdict .set-warnings').toContain('Set userAgentCacheKeyLength to');
  await expectSoundPage(driver, page, 'workbench-aspnet');

  await fill(page, 'textarea', 'Accept: */*\nnonsense here');
  await expectText(page, '[role=alert]').toContain('line 2 is not a header');
  await expectTexts(page, '#verdict').toEqual([]);
});

test("built-in detection uses this browser's real headers once a tab has sent some", async ({ driver, tab, site }) => {
  const before = await openWorkbench(driver);
  await expectText(before, '.bench-request').toContain('No request was seen');
  await tab.visit(site.on('/', { server: 'web-01' }));
  await tab.shows('Server: web-01', '01');
  const page = await openWorkbench(driver);
  await press(page, `With the headers sent to ${site.host}`);
  await expectText(page, 'pre').toContain(`accept: ${site.requests[0].headers.accept}`);
  await expectTexts(page, 'tbody tr').toContain('cookies true built-in: user-agent header');
  await expectSoundPage(driver, page, 'workbench-built-in');
});

test("a file's text stays text @chrome", async ({ driver, tab, site, file }) => {
  const name = '<img src=x>\u202e\u2028Server: forged';
  const shown = '<img src=x>\ufffd\ufffdServer: forged';
  const ini = `[*]\nbrowser=${name}\n__proto__=<b>bold</b>\n${'long'.repeat(60)}=${'W'.repeat(900)}\n`;
  await importSet(driver, file('browscap.ini', ini), site.hostname);
  await tab.visit(site.on('/', { server: 'web-01' }));
  await tab.expectTooltip().toEqual(['Server: web-01', `Browser: ${shown}`, 'Definitions: browscap.ini']);
  const popup = await tab.popup();
  await press(popup, shown);
  await expectTexts(popup, '.capabilities div').toContain('__proto__ <b>bold</b>');
  await expectSoundPage(driver, popup, 'popup-set-long');
  const page = await openFromPopup(driver, popup);
  await expectTexts(page, 'tbody td').toEqual(expect.arrayContaining([shown, '<b>bold</b>']));
  await expectSoundPage(driver, page, 'workbench-long');
});
