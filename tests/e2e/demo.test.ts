import { startDemoFarm } from '../../scripts/demo-farm/start-demo-farm.js';
import { expect, test } from '../support/e2e.js';
import { expectText, press } from '../support/popup.js';
import { surveyBy } from '../support/surveys.js';

test('the demo farm shows rotation, a failing call, an older build, a switch, a deploy, a login and sick servers @either', async ({
  tab,
}) => {
  const farm = await startDemoFarm();
  try {
    await tab.visit(farm.origin);
    await tab.shows('Server: web-01', '01');
    await tab.visit(`${farm.origin}/dashboard`);
    await tab
      .expectTooltip()
      .toEqual(['Server: web-02', expect.anything(), 'Failed request: 500 from web-02, /api/stock/2']);

    await tab.visit(`${farm.origin}/shop/`);
    const popup = await tab.popup();
    await surveyBy(popup, 'Survey farm');
    await expectText(popup, '.verdict').toMatch(/^Odd one out: web-03\. /);
    await tab.leadsToNewDocument(() => press(popup, 'Switch to web-04'));
    await tab.shows('Server: web-04', '04');
    expect(await tab.textOf('footer')).toContain('build 7.2.0');

    await tab.visit(`${farm.origin}/deploy`);
    await tab.expectTooltip().toContainEqual(expect.stringMatching(/^Mixed builds: .*7\.2\.0.*7\.1\.9 on web-03/));

    await tab.visit(`${farm.origin}/account`);
    await tab.leave("document.querySelector('form').submit()");
    const account = await tab.popup();
    await press(account, 'Survey farm');
    await expectText(account, '.verdict').toMatch(/^The page was not compared.*redirect to a sign-in page .*\/login/);
    await press(account, 'Survey signed in');
    await expectText(account, '.verdict').toMatch(/^Odd one out: web-03\. /);

    await tab.visit(`${farm.origin}/orders`);
    await expectText(account, '#trouble').toMatch(/^web-04 is slow.* 500 from web-02, \/api\/orders/);
    await tab.visit(`${farm.origin}/invoice`);
    await tab
      .expectTooltip()
      .toContain('Servers disagree: 404 from web-03, 200 from web-01, web-02 and web-04, /api/invoices/4711');
  } finally {
    farm.stop();
  }
});
