import { expect, test } from '../support/e2e.js';
import { expectText, expectTexts, press } from '../support/popup.js';
import { serverNames, staleServer, startRealFarm } from '../support/real-farm/start-real-farm.js';
import { surveyBy } from '../support/surveys.js';

let farm;
test.beforeAll(async () => void (farm = await startRealFarm()));
test.afterAll(() => farm?.stop());

/** The page prints its server's name, which is the truth to check against. */
const trueServer = (tab) => tab.textOf('#server');

test.beforeEach(async ({ driver }) => {
  await driver.inside.evaluate(async (url) => {
    for (const { name, path } of await chrome.cookies.getAll({ domain: '127.0.0.1' })) {
      await chrome.cookies.remove({ url: url + path, name });
    }
  }, farm.haproxy.origin);
});

test('round robin shows each server @either', async ({ tab }) => {
  const seen = [];
  for (const step of serverNames) {
    await tab.visit(farm.varnish.roundRobin + step);
    seen.push(await trueServer(tab));
    await tab.shows(`Server: ${seen.at(-1)}`, seen.at(-1).slice(-2));
  }
  expect(seen.sort()).toEqual(serverNames);
});

test('an affinity cookie names the server where no header does @either', async ({ tab }) => {
  for (const [step, notes] of Object.entries({ set: '(from cookie)', 'only-sent': '(from cookie) (unconfirmed)' })) {
    await tab.visit(farm.varnish.sticky + step);
    const server = await trueServer(tab);
    await tab.keepsShowing(`Server: ${server} ${notes}`, server.slice(-2));
  }
});

test('a Varnish miss is live, and a hit is marked', async ({ tab }) => {
  await tab.visit(farm.varnish.cacheable);
  const server = await trueServer(tab);
  await tab.shows(`Server: ${server}`, server.slice(-2));
  const popup = await tab.popup();
  await expectTexts(popup, '#path li').toEqual(['You', 'varnish miss', server]);
  await tab.reload();
  await tab.shows(`Server: ${server} (cached by Varnish)`, server.slice(-2));
  await expectTexts(popup, '#path li').toEqual(['You', 'varnish hit', server]);

  await surveyBy(popup, 'Survey farm');
  await expectText(popup, '.findings').toContain('A shared cache replayed every answer');
});

test('a survey finds all three servers, and the stale one by its real differences @chrome', async ({ tab }) => {
  await tab.visit(farm.haproxy.stale);
  const popup = await tab.popup();
  await surveyBy(popup, 'Survey farm');
  await expectTexts(popup, '.row-head .server').toEqual(serverNames);
  await expectText(popup, '.verdict').toContain(`Odd one out: ${staleServer}.`);
  await expectTexts(popup, '.differences dt').toEqual(['body', 'content-length', 'etag', 'x-build']);
});

test('a healthy farm with dynamic pages raises no difference @chrome', async ({ tab }) => {
  await tab.visit(farm.varnish.dynamic);
  const popup = await tab.popup();
  await surveyBy(popup, 'Survey farm');
  await expectText(popup, '.verdict').toBe('No differences found among 3 servers.');
});

for (const kind of ['sticky', 'opaque']) {
  test(`Switch holds over the following pages until Undo, on the ${kind} cookie @either`, async ({ tab }) => {
    const url = (kind === 'sticky' ? farm.haproxy : farm.varnish)[kind];
    await tab.visit(url);
    const first = await trueServer(tab);
    const wanted = serverNames.find((name) => name !== first);
    const popup = await tab.popup();
    await surveyBy(popup, 'Survey farm');
    await tab.leadsToNewDocument(() => press(popup, `Switch to ${wanted}`));
    for (const step of ['a', 'b', 'c']) {
      await tab.visit(url + step);
      expect(await trueServer(tab)).toBe(wanted);
      await expectText(popup, '#farm .notice.line').toContain(`Switched: this page came from ${wanted}.`);
    }
    await tab.leadsToNewDocument(() => press(popup, 'Undo'));
    expect(await trueServer(tab)).toBe(first);
  });
}
