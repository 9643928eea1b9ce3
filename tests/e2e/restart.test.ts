import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { chromeIdOf } from '../../scripts/browsers/launch.js';
import { waitFor } from '../../scripts/browsers/wait-for.js';
import { firefoxId } from '../../scripts/project.js';
import { inFirefoxWindow, stopBackground } from '../support/browser-controls.js';
import { expect, test } from '../support/e2e.js';
import { patchedExtension } from '../support/patched-extension.js';
import { TestTab } from '../support/test-tab.js';

/** While Chromium starts, a navigation can be reported without its request. A real start seldom hits that moment. */
const missesRequests = `
  for (const event of [chrome.webRequest.onSendHeaders, chrome.webRequest.onResponseStarted]) {
    const add = event.addListener.bind(event);
    event.addListener = (listener, ...rest) =>
      add((details) => (details.url.endsWith('/unseen') ? undefined : listener(details)), ...rest);
  }`;

/** The extension is part of the profile, so that it starts with the browser as it does for a user. */
function restoringLaunch(target, profile) {
  if (target === 'chrome') {
    const extension = patchedExtension(target, path.join(profile, 'unpacked'), missesRequests);
    const args = [`--load-extension=${extension}`, '--restore-last-session'];
    return { profile, installedId: chromeIdOf(extension), args };
  }
  patchedExtension(target, path.join(profile, 'extensions', firefoxId), '');
  const firefoxPreferences = {
    'xpinstall.signatures.required': false,
    'extensions.autoDisableScopes': 0,
    'browser.startup.page': 3,
    'browser.sessionstore.restore_on_demand': false,
  };
  return { profile, installedId: firefoxId, firefoxPreferences };
}

/** A script's way of closing Firefox closes its tabs first, which leaves nothing to restore. */
async function quit(driver) {
  const { name, browser, close } = driver.running;
  if (name === 'chrome') return close();
  const exited = once(browser.process(), 'exit');
  await inFirefoxWindow(driver, 'setTimeout(() => Services.startup.quit(Ci.nsIAppStartup.eForceQuit));');
  await exited;
}

test('a tab restored with the browser is named or asks for a reload', async ({
  ownBrowser,
  secureSite,
  site,
  target,
}) => {
  const profile = mkdtempSync(path.join(tmpdir(), 'response-origin-restart-'));
  const options = restoringLaunch(target, profile);
  const urls = [secureSite, site].map((web) => web.on('/', { server: 'web-01', body: '<title>Restored</title>' }));
  let driver = await ownBrowser(options);
  try {
    for (const url of urls) {
      const tab = await TestTab.open(driver);
      await tab.visit(url);
      await tab.shows('Server: web-01', '01');
    }
    await quit(driver);

    driver = await ownBrowser(options);
    for (const url of urls) {
      const { id } = await waitFor('the restored tab', async () =>
        (await driver.inside.evaluate(() => chrome.tabs.query({}))).find((tab) => tab.url === url),
      );
      await driver.inside.evaluate((id) => chrome.tabs.update(id, { active: true }).then(() => 0), id);
      const tab = new TestTab(driver, id);
      await tab.expectTooltip().toContainEqual(expect.stringMatching(/^(Server: web-01|Reload to see the server)/));
      await tab.reload();
      await tab.shows('Server: web-01', '01');
    }

    // The session's storage is empty after a restart, and the navigation is what starts the background.
    if (target !== 'chrome') return;
    const tab = await TestTab.open(driver);
    await stopBackground(driver);
    await driver.inside.evaluate(() => chrome.storage.session.clear());
    await tab.visit(secureSite.on('/unseen', { server: 'web-02' }));
    await tab.keepsShowing('Reload to see the server', '');
  } finally {
    await driver.running.close();
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }
});
