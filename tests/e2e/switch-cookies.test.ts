import { balancer, everyCookie, expectServer, meetBoth } from '../support/balancer.js';
import { inFirefoxWindow } from '../support/browser-controls.js';
import { expect, storeSettings, test } from '../support/e2e.js';
import { expectSoundPage } from '../support/pictures.js';
import { expectText, expectTexts, press } from '../support/popup.js';
import { surveyBy } from '../support/surveys.js';

/** Switches from web-02 to web-01 and back. Only the values of the host's cookies may change, and all of them must. */
async function switchAndUndo(tab, popup, domain: string, value: string) {
  const before = await everyCookie(tab.driver, domain);
  expect(before).not.toEqual([]);
  await tab.leadsToNewDocument(() => press(popup, 'Switch to web-01'));
  await expectText(popup, '#farm .notice').toBe('Switched: this page came from web-01. Undo');
  expect(await everyCookie(tab.driver, domain)).toEqual(before.map((cookie) => ({ ...cookie, value })));
  await tab.leadsToNewDocument(() => press(popup, 'Undo'));
  await expectServer(tab, 'web-02');
  expect(await everyCookie(tab.driver, domain)).toEqual(before);
}

async function clearCookies(driver, url: string) {
  await driver.inside.evaluate(async (url) => {
    for (const { name, path } of await chrome.cookies.getAll({ domain: new URL(url).hostname })) {
      for (const scheme of ['http', 'https']) {
        await chrome.cookies.remove({ url: `${scheme}://${new URL(url).host}${path}`, name });
      }
    }
  }, url);
}

test('a switch works on every kind of host, with every kind of cookie', async ({ tab, site, secureSite, driver }) => {
  const popup = await tab.popup();
  const hex = ['a', 'b'].map((digit) => digit.repeat(64));
  const under = (name, { domain }) => `${name}.${domain}`;
  for (const [on, hostname, options] of [
    [site, '127.0.0.1', { attributes: 'Path=/; Domain=127.0.0.1' }],
    [site, 'intranet', { attributes: 'Path=/; Domain=intranet', values: ['"a b,c"', '!x/y+z=='] }],
    [site, 'localhost', { attributes: 'Path=/; Secure' }],
    [site, under('bücher', site), { values: ['zürich|1', 'genève|2'] }],
    [
      secureSite,
      under('azure', secureSite),
      {
        name: 'ARRAffinity',
        twin: 'ARRAffinitySameSite',
        values: hex,
        attributes: `Path=/; Domain=${under('azure', secureSite)}; Secure; HttpOnly; SameSite=None; Max-Age=600`,
      },
    ],
    [secureSite, under('chips', secureSite), { attributes: 'Path=/; Secure; SameSite=None; Partitioned' }],
  ]) {
    await test.step(hostname, async () => {
      const url = on.url('/', hostname);
      await clearCookies(driver, url);
      on.on('/', balancer(options));
      await meetBoth(tab, url);
      await switchAndUndo(tab, popup, new URL(url).hostname, options.values?.[0] ?? 'k7');
      await clearCookies(driver, url);
    });
  }
});

test("a survey knows a balancer's cookie by its behaviour, and never a session's @either", async ({
  tab,
  secureSite,
  driver,
}) => {
  const balance = balancer({ name: '__Host-sticky-session', twin: '__Secure-lb', attributes: 'Path=/; Secure' });
  let sessions = 0;
  const url = secureSite.on('/', (request) => {
    const reply = balance(request);
    if (!/app_session/.test(request.headers.cookie)) reply.headers['Set-Cookie'].push(`app_session=u${sessions++}`);
    return reply;
  });
  await meetBoth(tab, url);
  const popup = await tab.popup();
  await surveyBy(popup, 'Survey farm');
  await press(popup, 'Switch to web-01');
  await expectServer(tab, 'web-01');
  const values = async () => (await everyCookie(driver, secureSite.domain)).map(({ value }) => value);
  expect(await values()).toEqual(['k7', 'k7', 'u0']);

  // The same name now holds something that no server gives to guests.
  await tab.page.evaluate(() => void (document.cookie = '__Host-sticky-session=signed-in; Path=/; Secure'));
  await press(popup, 'Switch to web-02');
  await expectServer(tab, 'web-02');
  expect(await values()).toEqual(['signed-in', 'q2', 'u0']);
});

test('two pools with one cookie name are switched apart @either', async ({ tab, site, driver }) => {
  const name = 'INGRESSCOOKIE';
  const shop = site.on('/', balancer({ name }));
  const admin = site.on('/admin/', balancer({ name, attributes: 'Path=/admin', values: ['a1', 'a2'], pool: 'admin' }));
  const values = async () => (await everyCookie(driver, site.domain)).map(({ path, value }) => `${path} ${value}`);
  await meetBoth(tab, shop);
  await meetBoth(tab, admin, 'admin');
  const popup = await tab.popup();
  await expectTexts(popup, '.surveyed button').toEqual(['Switch to admin-01']);
  await press(popup, 'Switch to admin-01');
  await expectServer(tab, 'admin-01');
  expect(await values()).toEqual(['/ q2', '/admin a1']);

  await tab.visit(shop);
  await expectTexts(popup, '.surveyed button').toEqual(['Switch to web-01']);
  await press(popup, 'Switch to web-01');
  await expectServer(tab, 'web-01');
  expect(await values()).toEqual(['/ k7', '/admin a1']);
  await tab.visit(admin);
  await expectTexts(popup, '#farm .notice').toEqual([
    'Switched: this page came from admin-01. Undo',
    `You switched ${site.host} to web-01. This page does not show whether that holds. Undo`,
  ]);
  await press(popup, 'Undo');
  await expectServer(tab, 'admin-02');
  expect(await values()).toEqual(['/ k7', '/admin a2']);

  // Cookies from an earlier day are only ever seen being sent, which says nothing of their paths.
  const hostname = `old.${site.domain}`;
  for (const [path, value, page, server] of [
    ['/', 'k7', '/', 'web-01'],
    ['/admin', 'a1', '/admin/', 'admin-01'],
    ['/', 'q2', '/', 'web-02'],
  ]) {
    const url = site.url(page, hostname);
    await driver.inside.evaluate((cookie) => chrome.cookies.set(cookie), { url, name, value, path });
    await tab.visit(url);
    await expectText(popup, 'h1').toBe(server);
  }
  await expectTexts(popup, '.surveyed button').toEqual(['Switch to web-01']);
});

test("the site's API host is switched apart from the page, by cookie and by header", async ({ tab, site, driver }) => {
  const api = `api.${site.domain}`;
  const headers = { 'Access-Control-Allow-Origin': site.url(''), 'Access-Control-Allow-Credentials': 'true' };
  const balance = balancer({ pool: 'api', headers });
  site.on('/v1/cart', (request) => (request.headers['x-canary'] ? { server: 'canary', headers } : balance(request)));
  const body = `<script>fetch('${site.url('/v1/cart', api)}', { credentials: 'include' })</script>`;
  const url = site.on('/', balancer({ body }));
  await storeSettings(driver, { servers: [{ site: api, name: 'canary', route: { header: 'X-Canary', value: '1' } }] });
  const popup = await tab.popup();
  await tab.visit(url);
  await expectText(popup, '#requests').toContain('api-01');
  await tab.visit(url);
  await expectTexts(popup, '.other-application button').toEqual(['Switch to api-01', 'Switch to canary']);

  await press(popup, 'Switch to api-01');
  const host = `${api}:${site.port}`;
  await expectText(popup, '#farm .notice').toBe(`Switched: the last call to ${host} went to api-01. Undo`);
  await expectServer(tab, 'web-02');
  await press(popup, 'Switch to canary');
  await expectText(popup, '#farm .notice').toContain(`Switched: the last call to ${host} went to canary. This tab`);
  await expectSoundPage(driver, popup, 'popup-switched-api');
  const routed = site.requests.filter(({ headers }) => headers['x-canary']);
  expect(routed.map(({ method, url }) => `${method} ${url}`)).toEqual(['GET /v1/cart']);
  await press(popup, 'Undo');
  await expectText(popup, '#requests').toContain('api-02');
});

test('the popup says why a cookie that the browser refuses allows no switch', async ({ tab, site }) => {
  await tab.visit(site.on('/', balancer({ attributes: 'Path=/; Secure', fresh: 0 })));
  const popup = await tab.popup();
  await surveyBy(popup, 'Survey farm');
  await press(popup, 'Want to switch servers?');
  await expectText(popup, '#farm').toContain('SERVERID is a Secure cookie, and this address has no HTTPS.');
  await expectTexts(popup, '.surveyed button').toEqual([]);
});

test('a switch works under first-party isolation @firefox', async ({ tab, site, secureSite, driver }) => {
  const isolate = (on) => inFirefoxWindow(driver, `Services.prefs.setBoolPref('privacy.firstparty.isolate', ${on});`);
  const popup = await tab.popup();
  await clearCookies(driver, site.url('/', '127.0.0.1'));
  await isolate(true);
  try {
    for (const [on, hostname, attributes] of [
      [site, site.hostname, `Path=/; Domain=${site.domain}`],
      [site, '127.0.0.1', 'Path=/'],
      [site, 'isolated', 'Path=/'],
    ]) {
      await test.step(hostname, async () => {
        on.on('/', balancer({ attributes }));
        await meetBoth(tab, on.url('/', hostname));
        await switchAndUndo(tab, popup, hostname.replace('www.', ''), 'k7');
      });
    }

    await meetBoth(tab, secureSite.on('/', balancer({ attributes: 'Path=/; Secure; SameSite=None; Partitioned' })));
    for (const [label, server, value] of [
      ['Switch to web-01', 'web-01', 'k7'],
      ['Undo', 'web-02', 'q2'],
      ['Switch to web-01', 'web-01', 'k7'],
      ['Undo', 'web-02', 'q2'],
    ]) {
      await press(popup, label);
      await expectServer(tab, server);
      expect(await everyCookie(driver, secureSite.domain)).toMatchObject([
        { value, firstPartyDomain: secureSite.domain },
      ]);
    }
  } finally {
    await isolate(false);
  }
});
