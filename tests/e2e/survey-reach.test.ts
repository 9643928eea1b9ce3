import { X509Certificate } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { waitFor } from '../../scripts/browsers/wait-for.js';
import { inFirefoxWindow, stopBackground } from '../support/browser-controls.js';
import { createAuthority, issueCertificate } from '../support/certificates.js';
import { expect, test } from '../support/e2e.js';
import { expectText, expectTexts, press } from '../support/popup.js';
import { allAgree, expectSoundPopup, sessionRules, startTlsFarm, surveyBy, threeServers } from '../support/surveys.js';
import { inTurn, TestSite } from '../support/test-site.js';
import { TestTab } from '../support/test-tab.js';

const inRotation = () => inTurn(...threeServers.map((server) => ({ server })));

test('plain HTTP under an ordinary name is surveyed, on a new connection each time', async ({ tab, site, driver }) => {
  await tab.visit(site.on('/', inRotation()));
  const popup = await tab.popup();
  await surveyBy(popup, 'Survey farm');
  await expectText(popup, '.verdict').toBe(allAgree);
  const sent = site.requests.filter(({ url }) => url === '/').slice(1);
  expect(new Set(sent.map(({ socket }) => socket)).size).toBe(30);
  expect(await sessionRules(driver)).toEqual([]);
});

test('a site whose certificate warning was accepted is surveyed', async ({ tab, site, driver, target }) => {
  const tls = await issueCertificate([site.hostname], { authority: await createAuthority('Unknown') });
  const farm = await startTlsFarm(site.hostname, tls);
  try {
    await tab.type(farm.url);
    await tab.expectTooltip().not.toContain('Browser page');
    const popup = await tab.popup();
    const tabs = await driver.tabIds();

    if (target === 'chrome') {
      await waitFor('the warning', () => tab.page.$('#proceed-link'));
      await tab.page.evaluate(() => document.querySelector('#proceed-link').click());
    } else {
      // What the warning's button does.
      await inFirefoxWindow(
        driver,
        `const certificate = Cc['@mozilla.org/security/x509certdb;1'].getService(Ci.nsIX509CertDB)
           .constructX509FromBase64('${new X509Certificate(tls.cert).raw.toString('base64')}');
         Cc['@mozilla.org/security/certoverride;1'].getService(Ci.nsICertOverrideService)
           .rememberValidityOverride('${site.hostname}', ${farm.port}, {}, certificate, true);`,
      );
      await tab.visit(farm.url);
    }
    await expectText(popup, 'h1').toBe('web-01');
    await surveyBy(popup, 'Survey farm');
    await expectTexts(popup, '.row-head').toEqual(['web-01 33%', 'web-02 33%', 'web-03 33% odd']);
    await expectTexts(popup, '.differences mark').toEqual(['älter', 'neuer']);
    await expect.poll(() => driver.tabIds()).toEqual(tabs);
  } finally {
    farm.stop();
  }
});

/** Installs an extension that sends a tab's requests through a proxy if `choice`, an expression of `tab`, holds. */
function installProxy(driver, folder: string, port: number, choice: string) {
  mkdirSync(folder, { recursive: true });
  const permissions = ['proxy', 'cookies', '<all_urls>'];
  const manifest = { manifest_version: 2, name: 'Proxy', version: '1', permissions, background: { scripts: ['a.js'] } };
  writeFileSync(path.join(folder, 'manifest.json'), JSON.stringify(manifest));
  writeFileSync(
    path.join(folder, 'a.js'),
    `browser.proxy.onRequest.addListener(async ({ tabId }) => {
       const tab = tabId < 0 ? {} : await browser.tabs.get(tabId);
       return ${choice} ? { type: 'http', host: '127.0.0.1', port: ${port} } : { type: 'direct' };
     }, { urls: ['http://*.test/*'] });`,
  );
  return driver.running.browser.installExtension(folder);
}

test("a survey goes through its container's proxy, or is refused @firefox", async ({ site, driver }, { outputDir }) => {
  const url = site.on('/', { server: 'production-1' });
  // A proxy is sent the whole address, and this one answers it itself.
  const staging = await TestSite.start();
  const stagingFarm = inTurn({ server: 'staging-1' }, { server: 'staging-2' });
  staging.on(url, stagingFarm);
  await inFirefoxWindow(driver, `Services.prefs.setBoolPref('privacy.userContext.enabled', true);`);

  async function openThroughProxy(cookieStoreId: string) {
    const { id } = await driver.inside.evaluate(
      (cookieStoreId) => chrome.tabs.create({ cookieStoreId, url: 'about:blank' }),
      cookieStoreId,
    );
    return new TestTab(driver, id);
  }
  const [contained, single] = [
    await openThroughProxy('firefox-container-2'),
    await openThroughProxy('firefox-default'),
  ];
  const choice = `tab.cookieStoreId === 'firefox-container-2' || tab.id === ${single.id}`;
  const proxy = await installProxy(driver, path.join(outputDir, 'proxy'), staging.port, choice);
  try {
    for (const tab of [contained, single]) {
      await waitFor('the proxy', async () => {
        await tab.visit(url);
        return (await tab.toolbar()).tooltip.startsWith('Server: staging');
      });
    }
    const popup = await contained.popup();
    const [tabs, inProduction] = [await driver.tabIds(), site.hits('/')];
    await surveyBy(popup, 'Survey farm');
    await expectTexts(popup, '.row-head').toEqual(['staging-1 50%', 'staging-2 50%']);
    await expect.poll(() => driver.tabIds()).toEqual(tabs);

    // The survey's own tab goes with a stopped background, and closing that tab cancels the survey.
    staging.on(url, () => undefined);
    const closeIt = (id) => driver.inside.evaluate((id) => chrome.tabs.remove(id), id);
    for (const interrupt of [() => stopBackground(driver), closeIt]) {
      const before = staging.hits(url);
      await surveyBy(popup, async () => {
        await press(popup, 'Survey farm');
        await waitFor('its requests', () => staging.hits(url) === before + 4);
        await interrupt((await driver.tabIds()).find((id) => !tabs.includes(id)));
      });
      await expectText(popup, '.verdict').toBe('The page was not compared. The survey stopped after 0 of 30 requests.');
      await expect.poll(() => driver.tabIds()).toEqual(tabs);
    }
    expect(site.hits('/')).toBe(inProduction);

    const refused = await single.popup();
    await surveyBy(refused, 'Survey farm');
    await expectText(refused, '.verdict').toContain('did not go through the same proxy as this page');
    await expectText(refused, '#farm').not.toContain('production');
  } finally {
    await driver.running.browser.uninstallExtension(proxy);
    staging.stop();
  }
});

test("the site's API host is surveyed from its row", async ({ tab, site, driver }) => {
  const api = `api.${site.domain}`;
  const json = { 'Content-Type': 'application/json', 'Access-Control-Allow-Origin': '*' };
  site.on('/items', inTurn(...['api-1', 'api-2'].map((server) => ({ server, headers: json, body: '{"items":[]}' }))));
  const body = `<script>fetch('${site.url('/items', api)}')</script>`;
  await tab.visit(site.on('/', { server: 'web-02', body }));
  const popup = await tab.popup();

  await popup.setViewport({ width: 470, height: 300 });
  await surveyBy(popup, `Survey ${api}`, '#requests');
  const isInView = () => {
    const { top, bottom } = document.querySelector('.verdict').getBoundingClientRect();
    return top >= 0 && bottom <= innerHeight;
  };
  await waitFor('the verdict to scroll into view', () => popup.evaluate(isInView));
  await expectSoundPopup(driver, popup, 'popup-survey-file');

  await expectText(popup, '#farm h3').toContain(`${api}:${site.port}/items`);
  await expectTexts(popup, '.row-head').toEqual(['api-1 50%', 'api-2 50%']);
  const sent = site.requests.filter(({ url }) => url === '/items').slice(1);
  expect(sent.map(({ method, headers }) => [method, headers.host, headers.accept])).toEqual(
    Array(30).fill(['GET', `${api}:${site.port}`, '*/*']),
  );
});

test('the background refuses any other address', async ({ tab, site, driver }) => {
  const thirdParty = site.url('/pixel', 'third-party.test');
  site.on('/pixel', { server: 'other-1', headers: { 'Access-Control-Allow-Origin': '*' } });
  await tab.visit(site.on('/', { server: 'web-01', body: `<script>fetch('${thirdParty}')</script>` }));
  await expectText(await tab.popup(), '#requests').not.toBe('');
  const order = (changes) =>
    driver.inside.evaluate(
      (input) => chrome.runtime.sendMessage({ name: 'startSurvey', input }).then(String, ({ message }) => message),
      { tabId: tab.id, origin: site.url(''), count: 2, ...changes },
    );

  const elsewhere = [
    thirdParty,
    site.url('/pixel', `uncalled.${site.domain}`),
    site.url('/pixel', `${site.hostname}.third-party.test`),
    site.url('/pixel', `${site.host}@third-party.test`),
    site.url('/pixel', `user:password@${site.hostname}`),
    `blob:${site.url('/pixel')}`,
    '/pixel',
  ];
  for (const url of elsewhere) expect(await order({ url }), url).toContain("only to this page's own site");
  expect(await order({ origin: 'http://third-party.test' })).toContain('The tab has left that site.');
  expect([site.hits('/'), site.hits('/pixel')]).toEqual([1, 1]);

  await order({ method: 'POST' });
  await waitFor('the survey', () => site.hits('/') === 3);
  expect(new Set(site.requests.map(({ method }) => method))).toEqual(new Set(['GET']));
});

test("requests that Chromium holds back are not taken for the farm's @chrome", async ({ tab, site }) => {
  let turn = 0;
  const failing = () => ({ server: `web-${1 + (turn++ % 2)}`, status: 500, body: '<p>Sorry' });
  await tab.visit(site.on('/checked', failing));
  const popup = await tab.popup();
  await press(popup, 'Check every server');
  await expect.poll(() => site.hits('/checked')).toBeGreaterThan(6);
  await expectText(popup, '#trouble .checked').toMatch(/^Every server answers alike.*: 500 from web-1 and web-2\.$/);

  await tab.visit(site.on('/surveyed', failing));
  await expectText(popup, '#trouble').toContain('/surveyed');
  await press(popup, 'Survey farm');
  await expectText(popup, '#farm').toContain("Chrome holds back an extension's requests");
  await expectText(popup, '#farm').not.toMatch(/timeout|no name/);
});
