import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { test as base, expect } from '@playwright/test';
import { ExtensionDriver } from '../../scripts/browsers/extension-driver.js';
import { launch, type Launch, type RunningBrowser } from '../../scripts/browsers/launch.js';
import type { BrowserName } from '../../scripts/project.js';
import { inFirefoxWindow, waitForInstallation } from './browser-controls.js';
import { chromiumTrustFlag, firefoxTrustScript } from './certificates.js';
import { frugal } from './frugal.js';
import { listenToPaints, recordPaints, takeWrongPaints } from './paint-record.js';
import { patchedExtension } from './patched-extension.js';
import { TestSite } from './test-site.js';
import { TestTab } from './test-tab.js';

export { expect } from '@playwright/test';

interface PerTest {
  /** The worker's browser. A test's tabs and stored settings go when it ends. */
  driver: ExtensionDriver;
  /** Starts a browser for this test alone, for what the shared one would not recover from. A failure replaces that too. */
  ownBrowser: (options?: Launch) => Promise<ExtensionDriver>;
  /** Over plain HTTP. */
  site: TestSite;
  /** Over HTTP/2, and so HTTPS. */
  secureSite: TestSite;
  tab: TestTab;
}

function launchForTests(target: BrowserName, options: Launch = {}, asShipped = false) {
  const args = [...(target === 'chrome' ? [chromiumTrustFlag()] : []), ...(options.args ?? [])];
  return launch(target, frugal(target, { ...options, args }, asShipped));
}

async function attach(running: RunningBrowser, { installedId }: Launch = {}) {
  if (installedId) await waitForInstallation(running);
  const driver = await ExtensionDriver.attach(running);
  if (running.name === 'firefox') await inFirefoxWindow(driver, firefoxTrustScript());
  return driver;
}

function siteOver(protocol: 'http' | 'h2') {
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  return async ({}, use) => {
    const site = await TestSite.start(protocol);
    await use(site);
    site.stop();
  };
}

/**
 * A title with `@chrome` or `@firefox` runs in that browser alone. It is about something that only that browser does,
 * or about our own pages and decisions. One with `@either` asks nothing of a browser that other tests do not prove in
 * both, so CI runs it in one. Add no fixture with the scope `worker`: it costs each worker another browser.
 */
export const test = base.extend<PerTest, { target: BrowserName; asShipped: boolean; shared: ExtensionDriver }>({
  asShipped: [Boolean(process.env.AS_SHIPPED), { option: true, scope: 'worker' }],
  target: ['chrome', { option: true, scope: 'worker' }],

  shared: [
    async ({ target, asShipped }, use) => {
      const folder = mkdtempSync(path.join(tmpdir(), 'recorded-'));
      const running = await launchForTests(
        target,
        { extension: patchedExtension(target, folder, recordPaints) },
        asShipped,
      );
      const driver = await attach(running);
      await listenToPaints(driver);
      await use(driver);
      await running.close();
      rmSync(folder, { recursive: true });
    },
    { scope: 'worker', timeout: 90_000 },
  ],

  driver: async ({ shared }, use) => {
    const kept = await shared.tabIds();
    await takeWrongPaints(shared);
    await use(shared);
    const { wrong } = await takeWrongPaints(shared);
    const opened = (await shared.tabIds()).filter((id) => !kept.includes(id));
    await shared.inside.evaluate(async (opened) => {
      await Promise.allSettled(opened.map((id) => chrome.tabs.remove(id)));
      await chrome.storage.local.clear();
    }, opened);
    expect(wrong, 'names that the toolbar showed for a moment').toEqual([]);
  },

  ownBrowser: async ({ target }, use) => {
    const started = [];
    await use(async (options) => {
      started.push(await launchForTests(target, options));
      return attach(started.at(-1), options);
    });
    for (const running of started) if (running.browser.connected) await running.close();
  },

  site: siteOver('http'),
  secureSite: siteOver('h2'),

  tab: async ({ driver }, use) => use(await TestTab.open(driver)),
});

/** Stores the user's settings, as the options page would. */
export async function storeSettings(driver: ExtensionDriver, settings: object) {
  const whole = { version: 1, rules: [], servers: [], ignoredSites: [], ...settings };
  await driver.inside.evaluate((settings) => chrome.storage.local.set({ settings }), whole);
}

/** Everything in `storage.session`, by key, as JSON text. */
export function sessionStorageOf(driver: ExtensionDriver): Promise<Record<string, string>> {
  return driver.inside.evaluate(() => chrome.storage.session.get(null));
}
