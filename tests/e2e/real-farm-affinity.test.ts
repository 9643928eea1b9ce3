import { setTimeout as sleep } from 'node:timers/promises';
import { waitFor } from '../../scripts/browsers/wait-for.js';
import { stopBackground } from '../support/browser-controls.js';
import { expect, sessionStorageOf, storeSettings, test } from '../support/e2e.js';
import { expectSoundPage } from '../support/pictures.js';
import { copiedReport, expectText, press } from '../support/popup.js';
import { startAffinityFarm } from '../support/real-farm/affinity-farm.js';
import { surveyBy } from '../support/surveys.js';

const healthyPages = Number(process.env.HEALTHY_PAGES ?? 6);

let farm;
test.beforeAll(async () => void (farm = await startAffinityFarm()));
test.afterAll(() => farm?.stop());

/** The page prints its server's name, which is the truth to check against. */
const trueServer = (tab) => tab.textOf('#server');
const call = (tab, path, options = {}) =>
  tab.page.evaluate(async (path, options) => (await fetch(path, options)).json(), path, options);

async function open(tab, url) {
  await tab.visit(url);
  return trueServer(tab);
}

async function expectMove(tab, popup, from, cause) {
  const to = await trueServer(tab);
  expect(to).not.toBe(from);
  await tab.expectTooltip().toContain(`Moved from ${from}`);
  await expectText(popup, '#trouble').toContain(`Moved from ${from} to ${to}: ${cause}.`);
  return to;
}

/** The name shows first, and a finding would be stored within the same moment. */
async function expectNoFinding(tab) {
  const server = await trueServer(tab);
  await tab
    .expectTooltip()
    .toEqual([expect.stringContaining(`Server: ${server}`), expect.stringMatching(/^Browser: /)]);
}

async function movesStored(tab) {
  return (await sessionStorageOf(tab.driver))[`tab:${tab.id}:history`].match(/"kind":"moved"/g)?.length ?? 0;
}

const notSent = (why) => `the browser did not send the cookie SERVERID, because ${why}`;

test('a cookie that was sent and did not hold is told from one that was replaced', async ({ tab, driver }) => {
  const popup = await tab.popup();
  let from = await open(tab, farm.url('ignored'));
  await open(tab, farm.url('ignored', '/cart?sale'));
  await expectMove(tab, popup, from, 'the cookie SERVERID was sent, and the balancer ignored it');

  const cases = [
    ['replaced', farm.secureUrl('replaced', '/shop/cart')],
    ['replaced', farm.secureUrl('replaced', '/door')],
    ['unnamed', farm.url('unnamed')],
  ];
  for (const [backend, url] of cases) {
    from = await open(tab, new URL('/', url).href);
    await farm.setState(backend, from, 'maint');
    if (url.endsWith('cart')) await stopBackground(driver);
    await open(tab, url);
    await expectMove(tab, popup, from, 'the balancer replaced the cookie SERVERID');
    await farm.setState(backend, from, 'ready');
  }
  expect(await copiedReport(popup)).toContain('the balancer replaced the cookie SERVERID');
  await expectSoundPage(driver, popup, 'lost-affinity');
  await tab.reload();
  await expectNoFinding(tab);
});

test('a cookie that the browser did not send is explained by its attribute', async ({ tab, site }) => {
  const popup = await tab.popup();
  const beforeExpiry = await open(tab, farm.url('expired'));
  const expiresAt = Date.now() + 2000;

  let from = await open(tab, farm.url('path', '/shop/'));
  await open(tab, farm.url('path', '/account/'));
  await expectMove(tab, popup, from, notSent('this address is outside its Path=/shop'));
  from = await open(tab, farm.url('nopath', '/shop/list'));
  await open(tab, farm.url('nopath', '/account/orders'));
  await expectMove(tab, popup, from, notSent('this address is outside its Path=/shop'));

  from = await open(tab, farm.secureUrl('secure'));
  await open(tab, farm.url('secure'));
  await expectMove(tab, popup, from, notSent('it is Secure and the request used plain HTTP'));
  expect(await open(tab, farm.secureUrl('secure'))).toBe(from);
  await expectNoFinding(tab);

  const crossings = [
    ['Strict', farm.url('strict'), 'get'],
    ['Lax', farm.secureUrl('lax'), 'post'],
  ];
  for (const [sameSite, url, method] of crossings) {
    from = await open(tab, url);
    await tab.visit(site.on('/', { body: `<form method="${method}" action="${url}"></form>` }));
    await tab.leave('document.forms[0].submit()');
    await expectMove(tab, popup, from, notSent(`it is SameSite=${sameSite} and the request came from another site`));
  }

  from = await open(tab, farm.url('domain'));
  await tab.reload();
  await expectMove(tab, popup, from, notSent('this host is outside its Domain=elsewhere.test'));
  from = await open(tab, farm.url('none'));
  await tab.reload();
  await expectMove(tab, popup, from, notSent('it refuses SameSite=None without Secure'));

  await waitFor('the cookie to expire', () => Date.now() > expiresAt);
  await open(tab, farm.url('expired'));
  await expectMove(tab, popup, beforeExpiry, notSent('it had expired'));
});

test("a page's own calls lose their server too", async ({ tab, driver }) => {
  const popup = await tab.popup();
  async function expectCallMove(from, to, cause) {
    expect(to).not.toBe(from);
    await tab.expectTooltip().toContain(`Moved from ${from}: /api/cart went to ${to}`);
    await expectText(popup, '#trouble').toContain(`The call to /api/cart moved from ${from} to ${to}: ${cause}.`);
  }

  let from = await open(tab, farm.url('ignored', '/api'));
  await call(tab, '/api/cart');
  let to;
  await waitFor('another server', async () => (to = await call(tab, '/api/cart?sale')) !== from);
  await expectCallMove(from, to, 'the cookie SERVERID was sent, and the balancer ignored it');

  // The call that wakes the background is sent before anything listens.
  for (const isAsleep of [false, true]) {
    // A call within a moment of the one that got the cookie may have raced it, and rightly raises nothing.
    if (isAsleep) await sleep(300);
    from = await open(tab, isAsleep ? farm.url('calls') : farm.secureUrl('calls'));
    expect(await call(tab, '/api/cart')).toBe(from);
    await expectNoFinding(tab);
    if (isAsleep) await stopBackground(driver);
    await waitFor('another server', async () => (to = await call(tab, '/api/cart', { credentials: 'omit' })) !== from);
    await expectCallMove(from, to, notSent('the call was made without credentials'));

    await tab.reload();
    expect(await trueServer(tab)).toBe(from);
    await expectNoFinding(tab);
    await farm.setState('calls', from, 'maint');
    if (isAsleep) await stopBackground(driver);
    await expectCallMove(from, await call(tab, '/api/cart'), 'the balancer replaced the cookie SERVERID');
    await farm.setState('calls', from, 'ready');
  }
});

test("the user's own switch, Undo, route and cleared cookies are no finding @either", async ({ tab, driver }) => {
  const route = { header: 'X-Canary', value: 'always' };
  const servers = [{ site: `routed.${farm.domain}`, name: 'web-03', route }];
  await storeSettings(driver, { version: 2, servers, links: [] });
  const popup = await tab.popup();
  async function act(label, server) {
    await tab.leadsToNewDocument(() => press(popup, label));
    expect(await trueServer(tab)).toBe(server);
    await tab.keepsShowing(`Server: ${server}`, server.slice(-2));
    expect((await tab.toolbar()).tooltip).not.toContain('Moved');
  }

  expect(await open(tab, farm.url('routed'))).toBe('web-01');
  await act('Switch to web-03', 'web-03');
  await act('Undo', 'web-01');

  expect(await open(tab, farm.url('opaque'))).toBe('web-01');
  // A click in a popup that still shows the last site is refused.
  await expectText(popup, 'footer').toContain(`opaque.${farm.domain}`);
  await surveyBy(popup, 'Survey farm');
  await act('Switch to web-02', 'web-02');
  await act('Undo', 'web-01');
  await driver.inside.evaluate((url) => chrome.cookies.remove({ url, name: 'SERVERID' }), farm.url('routed'));
  expect(await open(tab, farm.url('routed'))).not.toBe('web-01');
  await expectNoFinding(tab);
  expect(await movesStored(tab)).toBe(0);

  // The survey has shown that `lb` pins a server, so a real move is reported on it.
  await open(tab, farm.url('opaque'));
  await farm.setState('opaque', 'web-01', 'maint');
  await tab.reload();
  await expectMove(tab, popup, 'web-01', 'the balancer replaced the cookie lb');
});

for (const kind of ['sticky', 'round-robin']) {
  test(`a healthy ${kind} farm gives no finding @either`, async ({ tab }) => {
    test.setTimeout(90_000 + healthyPages * 1000);
    const paths = ['/busy', '/shop/busy', '/blog/busy', '/cached', '/door', '/account/busy'];
    const seen = new Set();
    for (let index = 0; index < healthyPages; index++) {
      const path = paths[index % paths.length];
      const stickyUrl = index % 4 ? farm.url('healthy', path) : farm.secureUrl('healthy', path);
      seen.add(await open(tab, kind === 'sticky' ? stickyUrl : farm.roundRobinUrl(path)));
      if (path.endsWith('busy')) await waitFor('the calls', async () => (await tab.page.title()) === 'done');
      await expectNoFinding(tab);
      expect(await movesStored(tab)).toBe(0);
    }
    expect([...seen].filter((name) => name.startsWith('web')).length > 1).toBe(kind === 'round-robin');
    await expectText(await tab.popup(), '#trouble').toBe('');
  });
}
