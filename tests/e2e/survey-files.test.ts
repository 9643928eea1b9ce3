import { expect, test } from '../support/e2e.js';
import { copiedReport, expectText, expectTexts, press } from '../support/popup.js';
import { behindBalancer, expectSoundPopup, surveyBy } from '../support/surveys.js';

const script = { body: '// start', headers: { 'Content-Type': 'text/javascript' } };

test('a half-finished deploy shows in the files, also on another host of the site @either', async ({
  tab,
  site,
  driver,
}) => {
  await tab.visit(site.on('/login', { headers: { 'Set-Cookie': 'sessionid=f3a9c1d27be84a6f90d1c5e7' } }));
  const fileOf = (server) => (server === 'web-03' ? '/app.0be3d512.js' : '/app.4f2a91c7.js');
  for (const path of ['/app.0be3d512.js', '/app.4f2a91c7.js']) {
    site.on(
      path,
      behindBalancer((server) => (fileOf(server) === path ? script : { status: 404 })),
    );
  }
  site.on('/shared.js', script);
  // Only the tab can know this address.
  const computed = `<script>new Image().src = ['/logo', 'png'].join('.')</script>`;
  const picture = (server) => ({ body: server === 'web-02' ? 'old' : 'new', headers: { 'Content-Type': 'image/png' } });
  site.on('/logo.png', behindBalancer(picture));
  const shared = site.url('/shared.js', `static.${site.domain}`);
  const page = (server) => ({
    body: `<!doctype html><title>Shop</title><script src="${shared}"></script><script src="${fileOf(server)}"></script>${computed}`,
    headers: { 'X-Started': `2024-01-01T10:00:${server.slice(-2)}Z` },
  });
  await tab.visit(site.on('/', behindBalancer(page)));
  const popup = await tab.popup();
  await expectText(popup, '#requests').not.toBe('');
  await surveyBy(popup, 'Survey farm');
  await expectText(popup, '.verdict').toBe("web-03's page needs /app.0be3d512.js, which web-01 and web-02 lack.");
  await expectText(popup, '.basis').toMatch(/^Surveyed \/ without cookies\. Files checked: 4\. Taken at \d/);
  await expectText(popup, '.minor > summary').toBe('Minor differences: x-started');
  expect(await copiedReport(popup)).toContain(
    'The pages of web-01 and web-02 need /app.4f2a91c7.js, which web-03 lacks.',
  );
  expect(await copiedReport(popup)).toContain('The page needs /logo.png, whose content differs on web-02.');
  expect(site.requests.findLast(({ url }) => url === '/logo.png').headers.range).toBe('bytes=0-32767');
  await expectTexts(popup, '.next-step').toEqual([]);
  await expectSoundPopup(driver, popup, 'popup-survey-files');

  // The page never turned the survey away, but the tab has a session.
  const before = site.requests.length;
  await surveyBy(popup, 'Survey signed in');
  await expectText(popup, '.basis').toMatch(/^Surveyed \/ signed in\./);
  const cookiesTo = (path) =>
    site.requests.slice(before).flatMap(({ url, headers }) => (url === path ? [headers.cookie] : []));
  expect(new Set(cookiesTo('/shared.js'))).toEqual(new Set([undefined]));
  expect(cookiesTo('/app.0be3d512.js')).toHaveLength(6);
  await expect
    .poll(() =>
      popup.evaluate(() => document.activeElement.querySelector('.verdict') && document.activeElement.tagName),
    )
    .toBe('DIV');
});

test('of twenty pods only the odd one is unfolded, and the result of a press is in view @either', async ({
  tab,
  site,
  driver,
}) => {
  const pods = Array.from({ length: 20 }, (_, index) => `checkout-frontend-production-7c9d8f6b54-x${10 + index}k9`);
  let turn = 0;
  const url = site.on('/', ({ headers }) => {
    const asked = pods.find((pod) => headers.cookie?.includes(pod));
    const server = asked ?? pods[turn++ % pods.length];
    const pin = asked ? {} : { 'Set-Cookie': `SERVERID=${server}; Path=/` };
    return { server, headers: { ...pin, 'X-Version': server === pods[16] ? '7.1.9' : '7.2.0' } };
  });
  await tab.visit(url);
  const popup = await tab.popup();
  await popup.setViewport({ width: 400, height: 600 });
  await surveyBy(popup, 'Survey farm');
  await expectText(popup, '.verdict').toBe(`Odd one out: ${pods[16]}. The servers differ in x-version.`);
  await expectTexts(popup, '#farm .stack > .surveyed .figure').toEqual(['5% odd']);
  await expectSoundPopup(driver, popup, 'popup-survey-pods');

  await press(popup, 'Other servers: 19');
  await popup.focus('.folded-servers li:last-child button.link');
  await popup.keyboard.press('Enter');
  const focused = () =>
    popup.evaluate(() => {
      const { top, bottom } = document.activeElement.getBoundingClientRect();
      const place = top >= -1 && bottom <= innerHeight + 1 ? 'in view' : `at ${top}`;
      return `${place}: ${document.activeElement.textContent.slice(0, 200)}`;
    });
  await expect.poll(focused).toMatch(/^in view: .*x29k9.*Undo$/);
});
