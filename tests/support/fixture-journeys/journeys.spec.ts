// Run by tests/e2e/playwright-fixture.test.ts, which reads what the fixture says of each journey.
import { test } from 'response-origin/playwright';
import { allJourneys } from '../farm-journeys.js';
import { TestSite } from '../test-site.js';

// A new page would cost more than most journeys do. Each has a site of its own.
let page;
test.beforeAll(async ({ browser }) => void (page = await browser.newPage()));

for (const [situation, { play }] of Object.entries(allJourneys)) {
  test(situation, async ({ farm }) => {
    // The fixture reports only on a test that fails. One that is meant to does not cost a new browser.
    test.fail();
    farm.watch(page.context());
    const site = await TestSite.start();
    const tab = {
      page,
      visit: (url) => page.goto(url),
      leave: (script) => Promise.all([page.waitForEvent('load'), page.evaluate(`setTimeout(() => { ${script} })`)]),
    };
    await tab.visit(site.on('/', { server: 'web-1' }));
    await play(tab, site);
    throw new Error('The journey has ended.');
  });
}
