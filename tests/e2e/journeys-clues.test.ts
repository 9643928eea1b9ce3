import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '../support/e2e.js';
import { occurrences } from '../support/farm-journeys.js';
import { call, importModule, load } from '../support/page-requests.js';
import { expectCheck, expectLead, expectText, expectTexts, press } from '../support/popup.js';
import { expectSoundPopup, surveyBy } from '../support/surveys.js';
import { inRotation } from '../support/test-site.js';
import { TestTab } from '../support/test-tab.js';
import { watchIcon } from '../support/toolbar.js';

for (const [situation, { play, tag, clue, check, isMarked }] of Object.entries(occurrences)) {
  test(`a clue and no finding where ${situation}`, { tag }, async ({ tab, site }) => {
    await tab.visit(site.on('/', { server: 'web-1' }));
    const icon = await watchIcon(tab);
    await play(tab, site);
    const popup = await tab.popup();
    await expectLead(popup, clue);
    await icon().toBe(isMarked ? 'marked' : 'plain');
    expect((await tab.toolbar()).tooltip).not.toMatch(/^(?!Server:|Browser:|Failed request:)/m);
    if (check) await expectCheck(popup, check);
  });
}

test('one press settles an old tab’s chunk, an image and a call that CORS blocks', async ({ tab, site, driver }) => {
  await tab.visit(site.on('/', { server: 'web-1', headers: { 'Set-Cookie': 'k=1' } }));
  const popup = await tab.popup();
  async function clear() {
    await press(popup, 'Clear');
    await expectText(popup, '#trouble').toMatch(/^Cleared/);
  }

  const chunk = inRotation(() => ({ status: 404 }));
  await importModule(tab, site.on('/chunk.js', chunk));
  await expectLead(popup, '/chunk.js');
  expect(site.hits('/chunk.js')).toBe(1);
  await expectCheck(popup, 'No server has this file: 404 from web-1, web-2 and web-3. The page is from an older build');
  await expectText(popup, '#trouble .headline').toBe('Failed request: 404 from web-1, /chunk.js');
  await expectSoundPopup(driver, popup, 'popup-check');
  await clear();

  const logo = inRotation((number) => ({ status: number === 1 ? 404 : 200 }));
  await load(tab, 'img', site.on('/logo.png', logo));
  await expectCheck(popup, 'The check confirms it.');
  await expectLead(popup, 'Servers disagree: 404 from web-1, 200 from web-2 and web-3, /logo.png');
  await expectSoundPopup(driver, popup, 'popup-check-confirms');
  await clear();

  const allow = ({ origin }) => origin && { 'Access-Control-Allow-Origin': origin };
  const api = inRotation((number, { headers }) => ({ headers: number === 2 ? {} : allow(headers) }));
  const first = { server: 'web-2' };
  site.on('/stock', (request) => (request.url.includes('?') && site.hits('/stock') === 2 ? first : api(request)));
  const stock = site.url('/stock', `api.${site.domain}`);
  await call(tab, stock);
  await expectText(popup, '#requests').toContain(`api.${site.domain}`);
  await call(tab, `${stock}?item=3`, { headers: { Accept: 'application/json' } });
  await expectCheck(popup, 'The check confirms it.');
  await expectLead(popup, 'blocked by CORS) from web-2, 200 from web-1 and web-3');
  const { url, headers } = site.requests.findLast(({ url }) => url.startsWith('/stock'));
  expect([url, headers.origin, headers.accept, headers.cookie]).toEqual([
    '/stock?item=3',
    site.url(''),
    'application/json',
    undefined,
  ]);
  expect(site.requests.findLast(({ url }) => url === '/logo.png').headers.cookie).toBe('k=1');
});

test('a hang is told with its pin, while it lasts, when the page gives up, and for the page itself', async ({
  tab,
  site,
  secureSite,
  driver,
}) => {
  const never = () => new Promise(() => undefined);
  const says = (tab, text: string) =>
    tab.expectTooltip().toContainEqual(expect.stringMatching(`^Failed request: ${text}$`));
  await tab.visit(secureSite.on('/', { server: 'web-1' }));
  await tab.type(secureSite.on('/pay', never));

  for (const path of ['/cart', '/checkout']) site.on(path, never);
  site.on('/', ({ headers }) => ({
    server: 'web-1',
    headers: headers.cookie ? {} : { 'Set-Cookie': 'SERVERID=web-1' },
  }));
  const pinned = await TestTab.open(driver);
  await pinned.visit(site.url('/'));
  await pinned.reload();
  // A page's timer can fire seconds late, so the tooltip is held to within a second of what the page really waited.
  async function secondsWaited(path: string, limit: number) {
    const seconds = await pinned.page.evaluate(
      async (path, limit) => {
        const start = Date.now();
        await fetch(path, { signal: AbortSignal.timeout(limit) }).catch(() => undefined);
        return Math.round((Date.now() - start) / 1000);
      },
      path,
      limit,
    );
    return `(?:${seconds - 1}|${seconds}|${seconds + 1})`;
  }
  const [short, long] = [secondsWaited('/cart', 4000), secondsWaited('/checkout', 25_000)];
  await says(pinned, String.raw`no answer in ${await short} s, /cart \(pinned to web-1\)`);
  await sleep(8000);
  await says(pinned, String.raw`no answer in \d\d s, /checkout \(pinned to web-1\) \(and 1 more\)`);
  await says(tab, String.raw`no answer in \d\d s, /pay`);

  const waited = await long;
  await expectTexts(await pinned.popup(), '#requests .row > summary, .waiting').toEqual(['no name 2 · 2 failed']);
  await says(pinned, String.raw`no answer in ${waited} s, /checkout \(pinned to web-1\) \(and 1 more\)`);
});

test('a survey tells of a server that has gone, and its slow server reaches the tooltip @either', async ({
  tab,
  site,
}) => {
  let [servers, turn] = [['web-1', 'web-2', 'web-3'], 0];
  site.on('/', async () => {
    const server = servers[turn++ % servers.length];
    return sleep(server === 'web-3' ? 700 : 0, { server });
  });
  await tab.visit(site.url('/'));
  const popup = await tab.popup();
  await surveyBy(popup, 'Survey farm');
  await tab.expectTooltip().toContainEqual(expect.stringMatching(/^Slow server: web-3, /));
  servers = ['web-1', 'web-4'];
  await surveyBy(popup, 'Survey farm');
  await expectText(popup, '#farm').toMatch(/web-2 and web-3 answered \S+ s ago, and not now\./);
});
