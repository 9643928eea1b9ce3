import { expect, sessionStorageOf, test } from '../support/e2e.js';
import { call } from '../support/page-requests.js';
import { copiedReport, expectText } from '../support/popup.js';
import { behindBalancer, surveyBy } from '../support/surveys.js';

test('no secret in an address, a header or a redirect is stored, shown or copied', async ({ tab, site, driver }) => {
  const page = (server, { url }) => ({
    body: `<!doctype html><title>Shop</title><p>You asked ${server === 'web-03' ? 'an old server' : 'us'} for ${url}`,
    headers: { 'X-Build': '7', Link: '</next?api_key=SECRET5>; rel=next', 'X-Auth-Token': 'SECRET6' },
  });
  site.on('/home', behindBalancer(page));
  site.on('/stock', { server: 'web-02', status: 500 });
  // Firefox fetches the next page ahead, and a 404 would count as a second failure.
  site.on('/next', {});
  const target = '/home;jsessionid=SECRET2.web-01?access_token=SECRET3&page=2';
  await tab.visit(
    `${site.on('/in', { server: 'web-01', status: 302, headers: { Location: target } })}?password=SECRET1`,
  );
  await call(tab, '/stock;jsessionid=SECRET4?token=SECRET7');
  await tab.expectTooltip().toContain('Failed request: 500 from web-02, /stock');

  const popup = await tab.popup();
  await surveyBy(popup, 'Survey farm');
  await expectText(popup, '.verdict').toContain('web-03');
  // The second survey starts from the stored one, and still has to reach the whole address.
  const before = site.requests.length;
  await surveyBy(popup, 'Test affinity');
  expect(new Set(site.requests.slice(before).map(({ url }) => url))).toEqual(new Set([target]));

  const stored = JSON.stringify(await sessionStorageOf(driver));
  expect(stored).toContain('page=2');
  const shown = await popup.evaluate(() => document.body.outerHTML);
  for (const text of [stored, shown, await copiedReport(popup), (await tab.toolbar()).tooltip]) {
    expect(text.match(/.{0,60}SECRET\d/g)).toBeNull();
  }
});

test('pages that differ only in the token of their path keep their own servers, and not the token @chrome', async ({
  tab,
  site,
  driver,
}) => {
  for (const server of ['web-01', 'web-02']) {
    await tab.visit(site.on(`/reset-password/SECRETx9fK2mPv7LtR4wN${server.slice(-1)}`, { server }));
    await tab.expectTooltip().toContain(`Server: ${server}`);
  }
  await tab.leave('history.back()');
  await tab.expectTooltip().toContainEqual(expect.stringMatching(/^Server: web-01/));

  const popup = await tab.popup();
  await expectText(popup, '#pages').toContain('/reset-password/•••');
  const shown = await popup.evaluate(() => document.body.outerHTML);
  for (const text of [JSON.stringify(await sessionStorageOf(driver)), shown, await copiedReport(popup)]) {
    expect(text.match(/.{0,60}SECRET/g)).toBeNull();
  }
});
