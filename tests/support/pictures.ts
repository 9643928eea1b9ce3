import { expect } from '@playwright/test';
import { mkdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Page } from 'puppeteer-core';
import type { ExtensionDriver } from '../../scripts/browsers/extension-driver.js';
import { waitFor } from '../../scripts/browsers/wait-for.js';
import { root } from '../../scripts/project.js';
import { inFirefoxWindow } from './browser-controls.js';

const axeSource = readFileSync(path.join(root, 'node_modules/axe-core/axe.min.js'), 'utf8');
/** The themes differ only in colour, so the other rules run in one of them. */
const rulesAboutColour = ['color-contrast', 'link-in-text-block'];

async function setTheme(driver: ExtensionDriver, page: Page, theme: 'light' | 'dark') {
  if (driver.running.name === 'chrome') {
    await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: theme }]);
  } else {
    await inFirefoxWindow(
      driver,
      `Services.prefs.setIntPref('ui.systemUsesDarkTheme', ${theme === 'dark' ? 1 : 0});
      Services.prefs.setIntPref('layout.css.prefers-color-scheme.content-override', ${theme === 'dark' ? 0 : 1});`,
    );
  }
  await waitFor(theme, () => page.evaluate((theme) => matchMedia(`(prefers-color-scheme: ${theme})`).matches, theme));
}

/**
 * Checks one of the extension's pages: nothing sticks out sideways, and axe-core finds nothing in either theme. The
 * markup and the colours are the same in both browsers, and axe-core is slow, so Firefox runs it only with PICTURES=1.
 * That also saves each theme as artifacts/pictures/NAME-BROWSER-THEME.png.
 */
export async function expectSoundPage(driver: ExtensionDriver, page: Page, name: string) {
  await page.bringToFront();
  const overhang = await page.evaluate(() => document.body.scrollWidth - document.body.clientWidth);
  expect(overhang, `${name} is too wide`).toBeLessThanOrEqual(0);
  if (driver.running.name === 'firefox' && !process.env.PICTURES) return;

  if (await page.evaluate(() => !globalThis.axe)) await page.evaluate(axeSource);
  for (const theme of ['dark', 'light'] as const) {
    await setTheme(driver, page, theme);
    const faults = await page.evaluate(
      async (runOnly) => {
        const { violations } = await globalThis.axe.run({ resultTypes: ['violations'], ...(runOnly && { runOnly }) });
        return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 200)}`));
      },
      theme === 'dark' && rulesAboutColour,
    );
    if (process.env.PICTURES) {
      const folder = path.join(root, 'artifacts/pictures');
      mkdirSync(folder, { recursive: true });
      const file = path.join(folder, `${name}-${driver.running.name}-${theme}.png`);
      await (await page.$('body')).screenshot({ path: file });
    }
    expect(faults, `${name}, ${theme}`).toEqual([]);
  }
}
