import { waitFor } from '../../scripts/browsers/wait-for.js';
import { stopBackground } from '../support/browser-controls.js';
import { expect, test } from '../support/e2e.js';
import { cookiesOf, stickyBalancer } from '../support/farm.js';
import { expectSoundPage } from '../support/pictures.js';
import { copiedReport, expectText, expectTexts, press } from '../support/popup.js';
import { surveyBy } from '../support/surveys.js';
import { inTurn } from '../support/test-site.js';

test("a survey sends only plain GETs, leaves the user's cookies alone and outlives the popup", async ({
  tab,
  site,
  driver,
}) => {
  const balancer = stickyBalancer();
  const url = site.on('/page', (request) => {
    const reply = balancer(request);
    return { ...reply, headers: { ...reply.headers, 'Cache-Control': 'max-age=600' } };
  });
  await tab.visit(`${url}?id=7`);
  const cookies = await cookiesOf(driver, url);
  const first = await tab.popup();
  await expectText(first, '#farm').toContain('Survey farm');
  expect(site.hits('/page')).toBe(1);

  await press(first, 'Survey farm');
  await waitFor('progress', () => first.$('progress'));
  await first.close();
  await waitFor('all requests', () => site.hits('/page') === 31);

  const popup = await tab.popup();
  await expectText(popup, '.verdict').toBe('No differences found among 3 servers.');
  await expectTexts(popup, '.row-head').toEqual(['web-01 33%', 'web-02 33%', 'web-03 33%']);
  await expectText(popup, '.findings').toContain('A server with under 10% of the traffic could have been missed.');
  const sent = site.requests.filter(({ url }) => url !== '/favicon.ico');
  expect(sent.map(({ method, url, headers }) => [method, url, headers.cookie])).toEqual(
    Array(31).fill(['GET', '/page?id=7', undefined]),
  );
  expect(await cookiesOf(driver, url)).toEqual(cookies);
  await expectTexts(popup, '#requests').toEqual([]);
  await tab.shows('Server: web-01', '01');
});

test('a failing server is the odd one out, and nameless failures get a row @either', async ({ tab, site, driver }) => {
  const replies = [{ server: 'web-01' }, { server: 'web-02' }, { server: 'web-03', status: 500 }];
  await tab.visit(site.on('/', inTurn(...replies, ...replies, ...replies, { status: 502 })));
  const popup = await tab.popup();
  await surveyBy(popup, 'Survey farm');
  await expectTexts(popup, '.row-head').toEqual([
    'web-01 30%',
    'web-02 30%',
    'web-03 30% · 30 failed',
    'no name 10% · 10 failed',
  ]);
  await expectText(popup, '.verdict').toMatch(/^Odd one out: web-03\. /);
  expect(await copiedReport(popup)).toContain('status, web-03: 500');
  await expectSoundPage(driver, popup, 'popup-survey');
  await expectText(popup, '#farm').not.toContain('No switch');
  await press(popup, 'Want to switch servers?');
  await expectText(popup, '#farm').toContain('No switch is possible: no affinity cookie');
});

test("after a POST it offers the site's root, follows no redirect, and gives up on a site that has gone down", async ({
  tab,
  site,
}) => {
  site.on('/buy', { server: 'web-01' });
  await tab.visit(site.on('/form', { body: '<form method="post" action="/buy"></form>' }));
  await tab.leave('document.forms[0].submit()');
  site.on('/', { server: 'web-02', status: 302, headers: { Location: site.url('/login', 'elsewhere.test') } });
  const popup = await tab.popup();
  await surveyBy(popup, "Survey the site's root");
  await expectText(popup, '.tally').toContain('302 ×30');
  expect([site.hits('/buy'), site.hits('/login')]).toEqual([1, 0]);

  site.stop();
  await surveyBy(popup, "Survey the site's root");
  await expectText(popup, '.findings').toContain('Nothing answered');
});

test('Cancel ends a survey, and so does a stopped background', async ({ tab, site, driver }) => {
  await tab.visit(site.on('/', { server: 'web-01' }));
  site.on('/', () => undefined);
  const popup = await tab.popup();
  for (const [round, interrupt] of [() => press(popup, 'Cancel'), () => stopBackground(driver)].entries()) {
    await press(popup, 'Survey farm');
    await waitFor('a few at a time', () => site.hits('/') === 1 + 4 * (round + 1));
    await expectText(popup, '#farm').toContain('0 of 30');
    await waitFor('progress', () => popup.$('progress'));
    await interrupt();
    await expectText(popup, '.findings').toContain('The survey stopped after 0 of 30 requests.');
  }
  expect(site.hits('/')).toBe(9);
});
