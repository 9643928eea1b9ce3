import { expect, sessionStorageOf, test } from '../support/e2e.js';
import { expectSoundPage } from '../support/pictures.js';
import { expectText, expectTexts, press } from '../support/popup.js';
import { responseCases } from '../support/response-cases.js';
import { inTurn, TestSite } from '../support/test-site.js';
import { TestTab } from '../support/test-tab.js';

const noName = 'No server name in the response';

/** The tooltip's first line for one of the cases. */
function rightLine({ server, cached, guess }) {
  if (server === null)
    return guess ? /^(No server name|Server: \S+ (\(from cookie\) )?\(unconfirmed\)$)/ : /^No server name/;
  const note = cached ? String.raw` \(cached( by \w+)?\)` : String.raw`( \(from cookie\))?`;
  return new RegExp(`^Server: ${server.replaceAll('.', '\\.')}${note}$`);
}

test('real stacks’ responses get the right name or none, over HTTP and HTTP/2 @either', async ({
  tab,
  site,
  secureSite,
  target,
}) => {
  test.slow();
  for (const index of responseCases('').keys()) {
    // The protocols take turns, and each browser starts with another.
    const served = (index % 2 === 0) === (target === 'chrome') ? site : secureSite;
    // Each has a host of its own, so that one's cookies and values say nothing about the next.
    const hostname = `case${index}.${served.domain}`;
    const row = responseCases(hostname)[index];
    if (row.requestCookie) {
      served.on('/earlier', { headers: { 'Set-Cookie': row.requestCookie } });
      await tab.visit(served.url('/earlier', hostname));
    }
    served.on('/', {
      status: row.status,
      headers: Object.fromEntries(row.headers.map((line) => line.split(/: (.*)/))),
    });
    await tab.visit(served.url('/', hostname));
    await test.step(row.what, async () => {
      await tab.expectTooltip().toEqual(expect.arrayContaining([expect.stringMatching(rightLine(row))]));
      expect(served.requests.findLast(({ url }) => url === '/').headers.cookie).toBe(row.requestCookie);
    });
  }
});

test('a doubtful name is confirmed in every tab once the site shows a second value @chrome', async ({
  tab,
  site,
  driver,
}) => {
  await tab.visit(site.on('/', { headers: { 'X-Backend': 'apollo' } }));
  await tab.shows('Server: apollo (unconfirmed)', 'apo');
  const popup = await tab.popup();
  await expectText(popup, '.doubt').toContain('confirmed once this site shows a second value');
  await expectSoundPage(driver, popup, 'popup-unconfirmed');

  const other = await TestTab.open(driver);
  await other.visit(site.on('/other', { headers: { 'X-Backend': 'zeus' } }));
  await other.shows('Server: zeus', 'zeu');
  await tab.shows('Server: apollo', 'apo');
  await expectTexts(popup, '.doubt').toEqual([]);

  // One of the page's own requests can show it too.
  site.on('/api', { headers: { 'X-Server': 'hera' } });
  await tab.visit(site.on('/', { headers: { 'X-Server': 'athena' } }));
  await tab.shows('Server: athena (unconfirmed)', 'ath');
  await tab.page.evaluate(() => fetch('/api').then(() => 0));
  await tab.shows('Server: athena', 'ath');

  site.on('/api', { headers: { 'X-Node': 'hermes' } });
  await tab.visit(site.on('/', {}));
  await tab.page.evaluate(() => fetch('/api').then(() => 0));
  await tab.expectTooltip().toContain('Server: hermes (latest request) (unconfirmed)');
  await expectText(popup, '.doubt').toContain('X-Node could hold');
});

test('a carried cookie is unconfirmed, and names nobody on an error, another host or another port', async ({
  tab,
  site,
  secureSite,
}) => {
  const popup = await tab.popup();
  await tab.visit(site.on('/', { headers: { 'Set-Cookie': `SERVERID=web1; Domain=${site.domain}` } }));
  await tab.shows('Server: web1 (from cookie)', '1');
  await tab.visit(site.on('/blog/', {}));
  await tab.shows('Server: web1 (from cookie) (unconfirmed)', '1');
  await expectText(popup, '.doubt').toContain('does not say that this server answered');

  await tab.visit(site.on('/down', { status: 504 }));
  await tab.shows(noName, '');
  await expectText(popup, '.doubt').toContain('a balancer gives this error itself');

  await tab.visit(site.url('/blog/', `blog.${site.domain}`));
  await tab.shows(noName, '');
  await expectText(popup, '.doubt').toContain(`${site.host} set it`);

  const otherPort = await TestSite.start();
  try {
    otherPort.on('/', {});
    await tab.visit(otherPort.url('/', site.hostname));
    await tab.shows(noName, '');
    expect(otherPort.requests[0].headers.cookie).toBe('SERVERID=web1');
  } finally {
    otherPort.stop();
  }

  // A redirect sets it, so the page only carries it.
  secureSite.on('/', {});
  const headers = { 'Set-Cookie': `SERVERID=sso1; Domain=${secureSite.domain}`, Location: secureSite.url('/') };
  secureSite.on('/login', { status: 302, headers });
  await tab.visit(secureSite.url('/login', `sso.${secureSite.domain}`));
  await tab.shows(noName, '');
  await expectText(popup, '.doubt').toContain(`sso.${secureSite.domain}`);
});

test('two tiers are shown as two @chrome', async ({ tab, secureSite, driver }) => {
  await tab.visit(secureSite.on('/', { headers: { 'X-ResponseOrigin': ['web-03', 'front-1'], Server: 'nginx' } }));
  await tab.shows('Server: web-03 (unconfirmed)', '03');
  const popup = await tab.popup();
  await expectTexts(popup, '.path li').toEqual(['You', 'front-1', 'web-03']);
  await expectText(popup, '.doubt').toContain('More than one tier sent X-ResponseOrigin');
  await expectSoundPage(driver, popup, 'popup-tiers');
});

test('a header that returns to a few hosts is offered, and used only after the click @chrome', async ({
  tab,
  site,
  driver,
}) => {
  let count = 0;
  const pod = () => {
    const volatile = { 'X-Job': `job-${count}`, 'X-Took': `${count % 2}ms`, 'X-Node-Token': `opensesame-${count % 2}` };
    return { headers: { 'X-Pod': `shop-0${(count++ % 2) + 1}`, ...volatile } };
  };
  site.on('/api', pod);
  await tab.visit(site.on('/', pod));
  const popup = await tab.popup();
  await tab.reload();
  await tab.reload();
  await tab.shows(noName, '');
  await expectText(popup, '.help').toContain('Have each server send its name');

  await tab.page.evaluate(() => fetch('/api').then(() => 0));
  await expectText(popup, '.offer').toBe("X-Pod looks like a server's name: shop-01, shop-02. Use X-Pod");
  await expectSoundPage(driver, popup, 'popup-offer');
  await tab.shows(noName, '');
  expect(JSON.stringify(await sessionStorageOf(driver))).not.toContain('opensesame');

  await press(popup, 'Use X-Pod');
  await tab.shows('Server: shop-01', '01');
  await expectTexts(popup, '.offer').toEqual([]);
});

test('the header of the site’s API host is offered, and a third party’s is not @chrome', async ({
  tab,
  site,
  secureSite,
}) => {
  const pods = (...names) =>
    inTurn(...names.map((name) => ({ headers: { 'X-Pod': name, 'Access-Control-Allow-Origin': '*' } })));
  const callFourTimes = (url) =>
    tab.page.evaluate(async (url) => {
      for (let count = 0; count < 4; count++) await fetch(url);
    }, url);
  secureSite.on('/api', pods('ads-1', 'ads-2'));
  site.on('/api', pods('api-1', 'api-2'));
  await tab.visit(site.on('/', {}));
  await callFourTimes(secureSite.url('/api'));
  await callFourTimes(site.url('/api', `api.${site.domain}`));

  const popup = await tab.popup();
  await expectText(popup, '.offer').toMatch(/^x-pod looks like a server's name on api\.\S+: api-1, api-2\./i);
  const stored = await sessionStorageOf(tab.driver);
  const isObserved = ({ domain }) => `domain:ordinary:${domain}` in stored;
  expect([site, secureSite].map(isObserved)).toEqual([true, false]);
  await press(popup, 'Use ', '.offer');
  await expectTexts(popup, '.offer').toEqual([]);
  await callFourTimes(site.url('/api', `api.${site.domain}`));
  await expectText(popup, '#requests').toContain('api-2');
});
