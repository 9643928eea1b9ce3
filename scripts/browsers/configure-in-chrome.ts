import type { RunningBrowser } from './launch.js';

/** What Chromium gives its own page for managing extensions. */
declare const chrome: { developerPrivate: { updateExtensionConfiguration(update: object): Promise<void> } };

/** Changes what a user can on chrome://extensions, such as `{ hostAccess: 'ON_CLICK' }`. */
export async function configureInChrome({ browser, id }: RunningBrowser, configuration: object): Promise<void> {
  const page = await browser.newPage();
  await page.goto('chrome://extensions');
  const update = { extensionId: id, ...configuration };
  await page.evaluate((update) => chrome.developerPrivate.updateExtensionConfiguration(update), update);
  await page.close();
}
