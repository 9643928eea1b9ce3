import { once } from 'node:events';
import { createServer } from 'node:http';
import { balancer, everyCookie, expectServer, meetBoth } from '../support/balancer.js';
import { stopBackground } from '../support/browser-controls.js';
import { expect, sessionStorageOf, storeSettings, test } from '../support/e2e.js';
import { stickyBalancer } from '../support/farm.js';
import { expectText, expectTexts, press } from '../support/popup.js';
import { expectSoundPopup } from '../support/surveys.js';
import { TestTab } from '../support/test-tab.js';

const cookiesAt = async (driver, domain) =>
  (await everyCookie(driver, domain)).map(({ name, value }) => `${name}=${value}`);

test('every tab shows a switch and can undo it, and one outlasts neither its entry nor an ignored site @either', async ({
  tab,
  site,
  driver,
}) => {
  const balance = stickyBalancer();
  let fresh = 3;
  const url = site.on('/', (request) =>
    /lane=canary/.test(request.headers.cookie)
      ? { server: 'canary' }
      : balance(fresh-- > 0 ? { headers: {} } : request),
  );
  const servers = [{ site: '*.test', name: 'canary', route: { cookie: 'lane', value: 'canary' } }];
  await storeSettings(driver, { servers });
  for (const number of [1, 2, 3]) await tab.visit(`${url}?${number}`);
  const other = await TestTab.open(driver);
  await other.visit(url);
  const [popup, othersPopup] = [await tab.popup(), await other.popup()];
  const expectCookies = () => expect.poll(() => cookiesAt(driver, site.domain));

  await tab.leadsToNewDocument(() => press(popup, 'Switch to web-01'));
  await other.leadsToNewDocument(() => press(othersPopup, 'Switch to web-02'));
  await tab.reload();
  for (const one of [popup, othersPopup])
    await expectTexts(one, '#farm .notice').toEqual(['Switched: this page came from web-02. Undo']);
  await press(popup, 'Undo');
  await expectServer(tab, 'web-03');
  await expectTexts(othersPopup, '#farm .notice').toEqual([]);

  await other.leadsToNewDocument(() => press(othersPopup, 'Switch to canary'));
  await driver.inside.evaluate((id) => chrome.tabs.remove(id), other.id);
  await tab.reload();
  await expectText(popup, '#farm .notice').toBe('Switched: this page came from canary. Undo');
  await storeSettings(driver, {});
  await expectCookies().toEqual(['SERVERID=z5']);
  await expectTexts(popup, '#farm .notice').toEqual([]);

  await tab.leadsToNewDocument(() => press(popup, 'Switch to web-01'));
  await expectServer(tab, 'web-01');
  await storeSettings(driver, { ignoredSites: [site.hostname] });
  await expectCookies().toEqual(['SERVERID=z5']);
  expect((await sessionStorageOf(driver)).switches ?? '').not.toContain(site.hostname);
});

test('Undo returns from the sign-in page, on the site or at its single sign-on', async ({ tab, site, driver }) => {
  const balance = balancer();
  let signIn;
  site.on('/login', (request) => balance(request));
  site.on('/idp', {});
  const url = `${site.on('/account', (request) => {
    const reply = balance(request);
    return signIn && reply.server === 'web-01' ? { ...reply, status: 302, headers: { Location: signIn } } : reply;
  })}?view=orders`;
  await meetBoth(tab, url);
  const popup = await tab.popup();
  for (signIn of ['/login?next=x', site.url('/idp', 'accounts.test')]) {
    await tab.leadsToNewDocument(() => press(popup, 'Switch to web-01'));
    await expectText(popup, '#farm .notice').toContain('The switch to web-01 led away from your page');
    if (signIn.startsWith('/')) await expectSoundPopup(driver, popup, 'popup-switch-sign-in');
    await tab.leadsToNewDocument(() => press(popup, 'Undo'));
    await expectServer(tab, 'web-02');
    expect(await tab.page.evaluate(() => location.href)).toBe(url);
  }

  // A form that the user sends from the page is no detour of the switch's.
  site.on('/account', (request) =>
    request.method === 'POST' ? { status: 303, headers: { Location: '/thanks' } } : balance(request),
  );
  site.on('/thanks', balance);
  await tab.leadsToNewDocument(() => press(popup, 'Switch to web-01'));
  await tab.leave(`document.body.innerHTML = '<form method=post></form>'; document.forms[0].submit()`);
  await expectText(popup, '#farm .notice').toBe('Switched: this page came from web-01. Undo');
});

test('a route reaches a canary past a pin that outranks its header, also on a very long host', async ({
  tab,
  site,
  driver,
}) => {
  const route = { header: 'X-Canary', value: 'always' };
  await storeSettings(driver, { servers: [{ site: '*.test', name: 'canary', route }] });
  const popup = await tab.popup();
  const other = await TestTab.open(driver);
  const othersPopup = await other.popup();
  const long = `${['a', 'b', 'c'].map((letter) => letter.repeat(60)).join('.')}.${site.domain}`;
  for (const [name, hostname] of [
    ['INGRESSCOOKIE', long],
    ['SERVERID', site.hostname],
  ]) {
    // As ingress-nginx does, it looks at the header only for a visitor who has no pin.
    site.on('/', ({ headers }) => {
      const pin = new RegExp(`${name}=(\\w+)`).exec(headers.cookie)?.[1];
      const value = pin ?? (headers['x-canary'] ? 'c9' : 'k7');
      const set = pin ? [] : [`${name}=${value}; Path=/`, ...(value === 'k7' ? ['sid=mine'] : [])];
      return { server: value === 'c9' ? 'canary' : 'web-01', headers: { 'Set-Cookie': set } };
    });
    await tab.visit(site.url('/', hostname));
    await other.visit(site.url('/', hostname));
    await press(popup, 'Switch to canary');
    await expectText(popup, '#farm .notice').toMatch(/^Switched: this page came from canary\..* it is set aside/);
    expect(site.requests.findLast(({ url }) => url === '/').headers.cookie).toBe('sid=mine');
    await expectText(othersPopup, '#farm .notice').toContain('Another tab sends X-Canary: always');
    if (name === 'SERVERID') await expectSoundPopup(driver, othersPopup, 'popup-route-elsewhere');

    await other.leadsToNewDocument(() => press(othersPopup, 'Undo'));
    expect(await cookiesAt(driver, hostname)).toEqual([`${name}=k7`, 'sid=mine']);
    await tab.reload();
    await expectServer(tab, 'web-01');
    await tab.expectTooltip().not.toContainEqual(expect.stringMatching(/^Moved from|^Route to/));
  }
});

test('a server that a new rule renames has not moved, and a switch to it holds @either', async ({
  tab,
  site,
  driver,
}) => {
  const balance = balancer({ values: ['s1', 's2'] });
  const url = site.on('/', (request) => {
    const { server, headers } = balance(request);
    return { headers: { ...headers, 'X-Box': server } };
  });
  await tab.visit(url);
  await tab.visit(url);
  let popup = await tab.popup();
  await tab.leadsToNewDocument(() => press(popup, 'Switch to s1'));
  await expectText(popup, '#farm .notice').toContain('Switched: this page came from s1.');
  await tab.shows('Server: s1 (from cookie) (unconfirmed)', 's1');
  await popup.close();
  await stopBackground(driver);
  await storeSettings(driver, { rules: [{ site: site.hostname, header: 'X-Box' }] });
  await expectServer(tab, 'web-01');

  popup = await tab.popup();
  await tab.reload();
  await expectText(popup, '#farm .notice').toBe('Switched: this page came from web-01. Undo');
  await tab.expectTooltip().not.toContainEqual(expect.stringContaining('Moved from'));
  await tab.leadsToNewDocument(() => press(popup, 'Switch to s2'));
  await expectText(popup, '#farm .notice').toBe('Switched: this page came from web-02. Undo');
  await expectTexts(popup, '.surveyed button').toEqual(['Switch to web-01']);
  await tab.expectTooltip().not.toContainEqual(expect.stringContaining('Moved from'));
});

test('on an IPv6 literal a switch works, or the popup says why the browser allows none @either', async ({
  ownBrowser,
}) => {
  const balance = balancer();
  const server = createServer((request, response) => {
    const { server, headers } = request.url === '/' ? balance(request) : { server: 'none' };
    response.writeHead(200, { 'Content-Type': 'text/html', 'X-ResponseOrigin': server, ...headers }).end('Hello');
  });
  await once(server.listen(0, '::1'), 'listening');
  try {
    const driver = await ownBrowser({ firefoxPreferences: { 'network.dns.forceResolve': '' } });
    const tab = await TestTab.open(driver);
    const url = `http://[::1]:${server.address().port}/`;
    await meetBoth(tab, url);
    const popup = await tab.popup();
    if (driver.running.name === 'firefox') {
      await driver.inside.evaluate((url) => chrome.cookies.set({ url, name: 'probe', value: '1' }).catch(() => 0), url);
      expect(await tab.page.evaluate(() => document.cookie)).not.toContain('probe');
      await press(popup, 'Want to switch servers?');
      await expectText(popup, '#farm').toContain('Firefox lets no extension change the cookies of an IPv6 address.');
      await expectTexts(popup, '.surveyed button').toEqual([]);
      return;
    }
    await tab.leadsToNewDocument(() => press(popup, 'Switch to web-01'));
    await expectText(popup, '#farm .notice').toBe('Switched: this page came from web-01. Undo');
    await tab.leadsToNewDocument(() => press(popup, 'Undo'));
    await expectServer(tab, 'web-02');
  } finally {
    server.close().closeAllConnections();
  }
});
