import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { chromeIdOf } from '../../scripts/browsers/launch.js';
import { firefoxId } from '../../scripts/project.js';
import { stopBackground } from '../support/browser-controls.js';
import { expect, test } from '../support/e2e.js';
import { openSettings } from '../support/options-page.js';
import { patchedExtension } from '../support/patched-extension.js';
import { PolicyFiles } from '../support/policy-files.js';
import { expectText } from '../support/popup.js';
import { TestTab } from '../support/test-tab.js';

/** The real policy is handed over only while `storage.session` has no `holdPolicy`. */
const holdsPolicyBack = `
  for (const { storage } of new Set([chrome, globalThis.browser ?? chrome])) {
    const get = storage.managed.get.bind(storage.managed);
    storage.managed.get = async (...args) => {
      while ((await storage.session.get('holdPolicy')).holdPolicy) await new Promise((done) => setTimeout(done, 50));
      return get(...args);
    };
  }`;

test('nothing waits for a slow policy, and the site that it ignores stays nameless @either', async ({
  target,
  ownBrowser,
  site,
}) => {
  const folder = mkdtempSync(path.join(tmpdir(), 'response-origin-slow-'));
  const extension = patchedExtension(target, folder, holdsPolicyBack);
  const settings = { version: 1, ignoredSites: [`mail.${site.domain}`] };
  const text =
    target === 'chrome'
      ? { '3rdparty': { extensions: { [chromeIdOf(extension)]: settings } } }
      : { policies: { '3rdparty': { Extensions: { [firefoxId]: settings } } } };
  const policy = new PolicyFiles(target, ownBrowser);
  try {
    const driver = await policy.launchInstalling(JSON.stringify(text), { extension });
    const hold = (holdPolicy) => driver.inside.evaluate((record) => chrome.storage.session.set(record), { holdPolicy });
    const copy = () => driver.inside.evaluate(async () => (await chrome.storage.local.get('lastPolicy')).lastPolicy);
    const ignored = site.url('/', `mail.${site.domain}`);
    const tab = await TestTab.open(driver);
    await expect.poll(copy).toEqual(settings);

    await hold(true);
    await stopBackground(driver);
    await tab.visit(site.on('/', { server: 'web-01' }));
    await tab.shows('Server: web-01', '01');
    const popup = await tab.popup();
    await expectText(popup, 'h1').toBe('web-01');
    await tab.visit(ignored);
    await tab.keepsShowing('This site is ignored', '');
    await expectText(popup, 'h1').toBe('This site is ignored');
    await popup.close();
    const options = await openSettings(driver);
    await expectText(options).toContain(`mail.${site.domain}`);
    await options.close();

    // With no copy, as on the first run, no name shows before the policy is known, and no page is lost.
    await driver.inside.evaluate(() => chrome.storage.local.clear());
    await stopBackground(driver);
    const other = await TestTab.open(driver);
    await other.visit(site.url('/'));
    await tab.reload();
    await tab.keepsShowing('Response Origin', '');
    await hold(false);
    await tab.shows('This site is ignored', '');
    await other.shows('Server: web-01', '01');

    // A copy that is out of date gives way to the policy.
    await hold(true);
    const lastPolicy = { version: 1, ignoredSites: [site.hostname] };
    await expect.poll(copy).toEqual(settings);
    await driver.inside.evaluate((record) => chrome.storage.local.set(record), { lastPolicy });
    await stopBackground(driver);
    await other.reload();
    await other.shows('This site is ignored', '');
    await hold(false);
    await other.shows('Reload to see the server', '');
    await expect.poll(copy).toEqual(settings);
  } finally {
    await policy.remove();
    rmSync(folder, { recursive: true, force: true });
  }
});
