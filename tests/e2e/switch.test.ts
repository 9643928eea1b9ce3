import { waitFor } from '../../scripts/browsers/wait-for.js';
import { inFirefoxWindow } from '../support/browser-controls.js';
import { expect, test } from '../support/e2e.js';
import { cookiesOf, stickyBalancer } from '../support/farm.js';
import { expectSoundPage } from '../support/pictures.js';
import { expectText, expectTexts, press } from '../support/popup.js';
import { surveyBy } from '../support/surveys.js';
import { TestTab } from '../support/test-tab.js';

/** Visits without a cookie until the balancer has shown this many servers. */
async function meetServers(tab, url: string, count: number, storeId?: string) {
  for (let number = 1; number <= count; number++) {
    await tab.driver.inside.evaluate((cookie) => chrome.cookies.remove(cookie), {
      url,
      name: 'SERVERID',
      ...(storeId && { storeId }),
    });
    await tab.visit(url);
    await tab.shows(`Server: web-0${number}`, `0${number}`);
  }
}

test('a server met while browsing can be switched to, with its attributes, and Undo goes all the way back', async ({
  tab,
  site,
  driver,
}) => {
  const domain = site.hostname.replace('www.', '');
  const url = site.on('/shop/', stickyBalancer(`Domain=${domain}; Path=/shop; HttpOnly; SameSite=Lax; Max-Age=600`));
  await meetServers(tab, url, 3);
  await tab.page.evaluate(() => void (document.cookie = 'PHPSESSID=mine'));
  const before = await cookiesOf(driver, url);

  const popup = await tab.popup();
  await press(popup, 'Switch to web-01');
  await tab.shows('Server: web-01', '01');
  await expectText(popup, '#farm .notice').toBe('Switched: this page came from web-01. Undo');
  expect(await cookiesOf(driver, url)).toEqual([
    before[0],
    { ...before[1], value: 'k7', expirationDate: expect.any(Number) },
  ]);
  await expectSoundPage(driver, popup, 'popup-switched');

  await press(popup, 'Switch to web-02');
  await tab.shows('Server: web-02', '02');
  await press(popup, 'Undo');
  await tab.shows('Server: web-03', '03');
  expect(await cookiesOf(driver, url)).toEqual(
    before.map((cookie) => ({
      ...cookie,
      ...(cookie.expirationDate && { expirationDate: expect.closeTo(cookie.expirationDate, -1) }),
    })),
  );
  await expectTexts(popup, '#farm .notice').toEqual([]);
});

test('Undo removes the cookie where there was none', async ({ tab, site, driver }) => {
  const url = site.on('/', stickyBalancer());
  await meetServers(tab, url, 2);
  await driver.inside.evaluate((url) => chrome.cookies.remove({ url, name: 'SERVERID' }), url);
  const popup = await tab.popup();
  await press(popup, 'Switch to web-01');
  await tab.shows('Server: web-01', '01');
  await press(popup, 'Undo');
  await tab.shows('Server: web-03', '03');
});

test('a switch that the balancer overrules is reported @chrome', async ({ tab, site }) => {
  const down = [];
  await meetServers(tab, site.on('/', stickyBalancer('Path=/', down)), 2);
  down.push('web-01', 'web-02');
  const popup = await tab.popup();
  await press(popup, 'Switch to web-01');
  await expectText(popup, '#farm .notice').toContain('The switch to web-01 did not hold: this page came from web-03.');
});

test('a session cookie is never offered, and the popup says why @chrome', async ({ tab, site }) => {
  let count = 0;
  const route = () => ({ headers: { 'Set-Cookie': `JSESSIONID=0A1B2C3D4E5F60718293A4B${++count}.node${count % 2}` } });
  await tab.visit(site.on('/', route));
  const popup = await tab.popup();
  await surveyBy(popup, 'Survey farm');
  await expectTexts(popup, '.row-head').toEqual(['node0 50%', 'node1 50%']);
  await press(popup, 'Want to switch servers?');
  await expectText(popup, '#farm').toContain("No switch is possible: the server's name is part of JSESSIONID");
  await expectTexts(popup, '.surveyed button').toEqual([]);
});

test("a switch in a container stays in that container's cookies @firefox", async ({ site, driver }) => {
  const url = site.on('/', stickyBalancer());
  await inFirefoxWindow(driver, `Services.prefs.setBoolPref('privacy.userContext.enabled', true);`);
  const cookieStoreId = 'firefox-container-1';
  const { id } = await driver.inside.evaluate(
    (cookieStoreId) => chrome.tabs.create({ cookieStoreId, url: 'about:blank' }),
    cookieStoreId,
  );
  const tab = new TestTab(driver, id);
  await waitFor('the container', async () => (await tab.toolbar()).tooltip === 'Browser page');
  await meetServers(tab, url, 2, cookieStoreId);
  await press(await tab.popup(), 'Switch to web-01');
  await tab.shows('Server: web-01', '01');
  expect(await cookiesOf(driver, url, cookieStoreId)).toMatchObject([{ value: 'k7' }]);
  expect(await cookiesOf(driver, url)).toEqual([]);

  const outside = await TestTab.open(driver);
  await outside.visit(url);
  const popup = await outside.popup();
  await expectText(popup, 'h1').toBe('web-03');
  await expectTexts(popup, '#farm .notice').toEqual([]);
});
