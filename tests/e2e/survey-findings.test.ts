import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '../support/e2e.js';
import { copiedReport, expectText, expectTexts, press } from '../support/popup.js';
import { allAgree, behindBalancer, expectSoundPopup, surveyBy } from '../support/surveys.js';

test('a difference is quoted as text, beside a wrong clock and a slow server @either', async ({
  tab,
  site,
  driver,
}) => {
  const page = async (server) => {
    const isOld = server === 'web-03';
    if (server === 'web-02') await sleep(700);
    const body = `<!doctype html><title>Shop</title><meta name="csrf" content="${randomBytes(16).toString('hex')}">
      <link rel="preconnect" href="/"><meta name="app" content="/static/app.${isOld ? '0be3d512' : '4f2a91c7'}.js">
      <h1>Welcome to the shop</h1><p>Everything that you order today is sent tomorrow.</p>`;
    const date = new Date(Date.now() + (isOld ? 300_000 : 0)).toUTCString();
    return { body, headers: { Date: date, 'X-Build': isOld ? '7.1.9' : '7.2.0' } };
  };
  await tab.visit(site.on('/', behindBalancer(page)));
  const popup = await tab.popup();
  await surveyBy(popup, 'Survey farm');
  await expectText(popup, '.verdict').toMatch(/^Odd one out: web-03\. /);
  await expectTexts(popup, '.differences mark').toEqual(['0be3d512', '4f2a91c7']);
  await expectText(popup, '.differences').toMatch(/clock web-03: \+(299|30\d) s/);
  await expectTexts(popup, '.row-head').toEqual(['web-01 33%', 'web-02 33% slow', 'web-03 33% odd']);
  await expectSoundPopup(driver, popup, 'popup-survey-excerpts');
  expect(await copiedReport(popup)).toMatch(/body, web-03: .*app\.0be3d512\.js/);

  // On another page it is folded away, so that it is not taken to be about that one.
  await tab.visit(site.on('/basket', { server: 'web-01' }));
  await expectTexts(popup, '.earlier-survey > summary, .verdict').toEqual(['Earlier survey of /']);
  await press(popup, 'Earlier survey');
  await expectText(popup, '.verdict').toMatch(/^Odd one out: web-03\. /);
});

test('Test affinity says that it holds, or which requests strayed @either', async ({ tab, site, driver }) => {
  await tab.visit(
    site.on(
      '/',
      behindBalancer(() => ({})),
    ),
  );
  const popup = await tab.popup();
  await surveyBy(popup, 'Survey farm');
  await surveyBy(popup, 'Test affinity');
  await expectText(popup, '.verdict').toBe(allAgree);
  await expectText(popup, '.remark').toMatch(/^Affinity holds: none of \d+ requests with the SERVERID cookie strayed/);

  site.on(
    '/',
    behindBalancer(() => ({}), { honoured: ['web-01', 'web-02'] }),
  );
  await surveyBy(popup, 'Test affinity');
  await expectText(popup, '.verdict').toMatch(
    /^Affinity is broken: \d+ of \d+ requests with the SERVERID cookie strayed/,
  );
  await expectText(popup, '.advice').toMatch(/^(\d+ requests for web-03 went to web-0[12]\. ?){2}$/);
  await expectSoundPopup(driver, popup, 'popup-survey-affinity');
});

test('a farm with no names is grouped by its cookie, and a header is offered @either', async ({ tab, site }) => {
  const pod = (server) => ({ headers: { 'X-Pod': server.replace('web', 'shop') } });
  await tab.visit(site.on('/', behindBalancer(pod, { cookie: 'lb', named: false })));
  const popup = await tab.popup();
  await surveyBy(popup, 'Survey farm');
  await expectText(popup, '.verdict').toBe(allAgree);
  await expectText(popup, '.remark').toBe(
    'No answer named its server, so the servers are told apart by their lb cookie.',
  );
  await expectText(popup, '#farm').toMatch(/X-Pod looks like a server's name: shop-01, shop-02, shop-03/i);

  await press(popup, 'Use', '#farm');
  await tab.shows('Server: shop-01', '01');
  await expectText(popup, '#farm').not.toContain('looks like');
  await surveyBy(popup, 'Survey farm');
  await expectTexts(popup, '.row-head .server').toEqual(['shop-01', 'shop-02', 'shop-03']);
});
