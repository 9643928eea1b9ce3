import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { importSet } from '../../scripts/browsers/import-set.js';
import { waitFor } from '../../scripts/browsers/wait-for.js';
import { listen } from '../../scripts/listen.js';
import { root } from '../../scripts/project.js';
import { inFirefoxWindow } from '../support/browser-controls.js';
import { issueCertificate, testAuthority } from '../support/certificates.js';
import { browscapFor } from '../support/definition-sets.js';
import { test as base, expect, storeSettings } from '../support/e2e.js';
import { runPackage, writeTeamKey } from '../support/package.js';
import { PolicyFiles } from '../support/policy-files.js';
import { reattach } from '../support/reattach.js';
import { TestTab } from '../support/test-tab.js';

const test = base.extend<{ team: { folder: string; url: string; policy: PolicyFiles } }>({
  team: async ({ target, ownBrowser }, use) => {
    const folder = mkdtempSync(path.join(tmpdir(), 'response-origin-team-'));
    const intranet = await listen(
      createServer(await issueCertificate(['intranet.test']), (request, response) => {
        const file = path.join(folder, 'team/hosted', path.basename(request.url.split('?')[0]));
        if (existsSync(file) && !request.url.includes('/before/updates')) response.end(readFileSync(file));
        else response.writeHead(404).end();
      }),
    );
    const policy = new PolicyFiles(target, ownBrowser);
    await use({ folder, url: `https://intranet.test:${intranet.port}/extensions`, policy });
    await policy.remove();
    intranet.stop();
    rmSync(folder, { recursive: true });
  },
});

/** Mozilla cannot sign a test's build, and the test's server has an authority of its own. */
function acceptTestBuild(policy: string, folder: string) {
  const authority = path.join(folder, 'authority.pem');
  writeFileSync(authority, testAuthority.cert);
  const { policies } = JSON.parse(policy);
  const Preferences = { 'xpinstall.signatures.required': { Value: false, Status: 'locked' } };
  return JSON.stringify({ policies: { ...policies, Preferences, Certificates: { Install: [authority] } } });
}

async function checkForUpdates(driver) {
  if (driver.running.name === 'firefox') {
    // Puppeteer's profile turns updates off.
    await inFirefoxWindow(
      driver,
      `Services.prefs.setBoolPref('extensions.update.enabled', true);
       Services.prefs.setBoolPref('extensions.update.autoUpdateDefault', true);
       await ChromeUtils.importESModule('resource://gre/modules/AddonManager.sys.mjs').AddonManagerPrivate.backgroundUpdateCheck();`,
    );
    return () => inFirefoxWindow(driver, `return extension?.backgroundState === 'running' && extension.version;`);
  }
  const page = await driver.running.browser.newPage();
  await page.goto('chrome://extensions');
  await page.evaluate(() => chrome.developerPrivate.autoUpdate());
  return () =>
    page.evaluate(async (id) => (await chrome.developerPrivate.getExtensionInfo(id)).version, driver.running.id);
}

test("a team's build is installed and configured by policy, and an update keeps its data @either", async ({
  team,
  site,
  target,
}) => {
  const { folder, url, policy } = team;
  const settings = path.join(folder, 'settings.json');
  writeFileSync(
    settings,
    readFileSync(path.join(root, 'docs/examples/settings.json'), 'utf8').replaceAll('example.com', site.domain),
  );
  const identity = target === 'chrome' ? ['--key', writeTeamKey(folder)] : ['--firefox-id', 'origin@team.test'];
  const release = (version, from = url) =>
    runPackage([...identity, '--url', from, '--settings', settings, '--release', version, '--out', folder]);

  // The team has moved its files since, so the address in Chrome's first package is dead and only the policy's answers.
  const { stdout } = await release('1.0.0.1', target === 'chrome' ? `${url}/before` : url);
  const installedId = /'s id: (\S+)/.exec(stdout)[1];
  const printed = /^\{$.*^\}$/ms.exec(stdout)[0].replace('/before/', '/');
  const driver = await policy.launchInstalling(target === 'chrome' ? printed : acceptTestBuild(printed, folder), {
    installedId,
  });

  writeFileSync(path.join(folder, 'kiosk.ini'), browscapFor('Kiosk'));
  await importSet(driver, path.join(folder, 'kiosk.ini'), site.hostname);
  await storeSettings(driver, { servers: [{ site: site.hostname, name: 'web-08', alias: 'Mine', label: 'ME' }] });

  async function expectConfigured(driver) {
    const tab = await TestTab.open(driver);
    await tab.visit(site.on('/', { headers: { 'X-Placement': 'zone=b; pod=web-07' } }));
    await tab.shows('Server: Canary', 'CAN');
    await tab.visit(site.on('/mine', { server: 'web-08' }));
    await tab.expectTooltip().toEqual(['Server: Mine', 'Browser: Kiosk 4.5 on BeOS', 'Definitions: kiosk.ini']);
  }
  await expectConfigured(driver);

  expect((await release('1.0.0.2')).stdout).toContain(installedId);
  const updated = await reattach(driver, async () => {
    const installedVersion = await checkForUpdates(driver);
    await waitFor('the update', async () => (await installedVersion()) === '1.0.0.2', 60_000);
  });
  expect(await updated.inside.evaluate(() => chrome.runtime.getManifest().version)).toBe('1.0.0.2');
  await expectConfigured(updated);
});
