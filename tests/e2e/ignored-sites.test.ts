import { expect, sessionStorageOf, storeSettings, test } from '../support/e2e.js';
import { copiedReport, expectText } from '../support/popup.js';
import { surveyBy } from '../support/surveys.js';
import { TestTab } from '../support/test-tab.js';

test('an ignored site is forgotten everywhere, and nothing more of it is stored @either', async ({
  tab,
  site,
  driver,
}) => {
  const mail = `mail.private-${site.domain}`;
  const headers = { 'Set-Cookie': 'SERVERID=post-7; Path=/', 'X-Backend': 'apollo', 'X-Build': '7' };
  const inbox = `${site.url('/inbox', mail)}?folder=doctor`;
  site.on('/inbox', { server: 'post-7', headers, body: `<img src="${site.url('/tracker')}"><p>Hello` });
  site.on('/pixel', { server: 'post-7' });
  site.on('/out', { server: 'web-01', status: 302, headers: { Location: inbox } });
  const shop = site.on('/', { server: 'web-01', body: `<img src="${site.url('/pixel', mail)}">` });
  const traces = async () =>
    JSON.stringify(await sessionStorageOf(driver)).match(/.{0,80}(?:private-site|doctor|post-7|\/tracker).{0,40}/g);

  async function browse() {
    await tab.visit(site.url('/out'));
    await tab.page.evaluate(async () => {
      await fetch('/inbox?page=2');
      history.pushState(null, '', '/inbox?page=2');
    });
    await tab.leave(`location = '${shop}'`);
    await tab.shows('Server: web-01', '01');
  }

  await browse();
  const other = await TestTab.open(driver);
  await other.visit(inbox);
  await other.shows('Server: post-7', '7');
  const surveyed = await other.popup();
  await surveyBy(surveyed, 'Survey farm');
  await surveyed.close();
  expect(await traces()).not.toBeNull();

  // The popup lists the tab's earlier pages, and the report, which goes into tickets, only this site's.
  const popup = await tab.popup();
  await expectText(popup).toContain(`${mail}:${site.port}/inbox`);
  const report = await copiedReport(popup);
  expect(report).toContain(`Server: web-01\nPage: ${shop}`);
  expect(report).not.toContain('/inbox');
  await popup.close();

  await storeSettings(driver, { ignoredSites: [`*.private-${site.domain}`] });
  await other.shows('This site is ignored', '');
  await expect.poll(traces).toBeNull();
  await tab.shows('Server: web-01', '01');

  await other.reload();
  await browse();
  // A page's requests are stored last.
  await tab.page.evaluate(() => fetch('/last').then(() => 0));
  await expect.poll(async () => JSON.stringify(await sessionStorageOf(driver))).toContain('/last');
  expect(await traces()).toBeNull();

  await storeSettings(driver, {});
  await other.shows('Reload to see the server', '');
  await expectText(await tab.popup()).not.toContain('inbox');
});
