import { waitFor } from '../../scripts/browsers/wait-for.js';
import { inFirefoxWindow } from '../support/browser-controls.js';
import { expect, test } from '../support/e2e.js';
import { expectSoundPage } from '../support/pictures.js';
import { copiedReport, expectText, expectTexts } from '../support/popup.js';

const staleLoads = Number(process.env.STALE_LOADS ?? 4);

test('under stale-while-revalidate the copy on screen is named, not its refresh', async ({
  tab,
  site,
  secureSite,
  target,
}) => {
  for (const web of [site, secureSite]) {
    let count = 0;
    const headers = { 'Cache-Control': 'max-age=0, stale-while-revalidate=600' };
    const url = web.on('/', () => ({ server: `web-${++count}`, headers, body: `<title>${count}</title>` }));
    web.on('/away', { headers: { 'Cache-Control': 'no-store' } });
    await tab.visit(url);
    let stored = 0;
    for (let load = 0; load < staleLoads; load++) {
      const answered = count;
      // Firefox reports the refresh in one way where the tab keeps its process, and in another where it does not.
      if (load % 4 === 3) await tab.visit(web.url('/away'));
      await tab.visit(url);
      await waitFor('the refresh', () => count > answered);
      const number = await tab.page.title();
      const isStored = Number(number) <= answered;
      if (isStored) stored++;
      await tab.keepsShowing(`Server: web-${number}${isStored ? ' (cached)' : ''}`, number);
    }
    // Chromium fetches a page anew.
    expect(stored > 0).toBe(target === 'firefox');
    await tab.reload();
    await tab.shows(`Server: web-${await tab.page.title()}`, await tab.page.title());
  }
});

test('the toolbar comes back when the browser wipes it after a paint', async ({ tab, site, driver, target }) => {
  let finish;
  site.on('/slow', () => new Promise((resolve) => (finish = resolve)));
  await tab.type(site.on('/', { server: 'web-01', body: '<img src="/slow">' }));
  await tab.keepsShowing('Server: web-01', '01');
  await driver.inside.evaluate(async (tabId) => {
    await chrome.action.setBadgeText({ tabId, text: '' });
    await chrome.action.setTitle({ tabId, title: await chrome.action.getTitle({}) });
  }, tab.id);
  finish({});
  await tab.shows('Server: web-01', '01');
  if (target !== 'firefox') return;

  // Firefox's own wipe, delivered again as if the page's process had been held up after it reported the commit.
  const wiped = await inFirefoxWindow(
    driver,
    `const { nativeTab, browser } = extension.tabManager.get(${tab.id});
     const action = extension.apiManager.global.browserActionFor(extension).action;
     const location = [{ isTopLevel: true }, null, browser.currentURI, 0];
     gBrowser._callProgressListeners(browser, 'onLocationChange', location, false, true);
     return action.getProperty(nativeTab, 'title');`,
  );
  expect(wiped).toBe('Response Origin');
  await tab.shows('Server: web-01', '01');
});

test('a redirect loop lists the servers that took part', async ({ tab, site, secureSite, driver }) => {
  secureSite.on('/login', { server: 'web-02', status: 302, headers: { Location: '/account' } });
  await tab.type(secureSite.on('/account', { server: 'web-01', status: 302, headers: { Location: '/login' } }));
  await tab.shows('Redirect loop: web-01, web-02', '');
  const popup = await tab.popup();
  await expectTexts(popup, '#redirects li').toEqual(['web-01 /account 302', 'web-02 /login 302']);
  await expectText(popup).not.toMatch(/No server answered|No response/);
  expect(await copiedReport(popup)).toMatch(/web-01[^]*\/login/);
  await expectSoundPage(driver, popup, 'redirect-loop');

  let turn = 0;
  const growing = () => ({ server: `app-${turn++ % 3}`, status: 307, headers: { Location: `/?turn=${turn}` } });
  await tab.type(site.on('/', growing));
  await tab.shows('Redirect loop: app-0, app-1, app-2', '');
  await tab.type(site.on('/nameless', { status: 302, headers: { Location: '/nameless' } }));
  await tab.shows('Redirect loop', '');
  await tab.visit(site.on('/nameless', { server: 'web-03' }));
  await tab.shows('Server: web-03', '03');
  await expectTexts(popup, '#redirects li').toEqual([]);
});
