import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { ExtensionDriver } from '../browsers/extension-driver.js';
import type { RunningBrowser } from '../browsers/launch.js';
import { waitFor } from '../browsers/wait-for.js';
import { root } from '../project.js';

/** What the tooltip says once a page's own requests have been answered. */
const awaitedLines = new Map([
  ['/dashboard', 'Failed request'],
  ['/orders', 'Slow server'],
  ['/invoice', 'Servers disagree'],
  ['/deploy', 'Mixed builds'],
]);

/** Loads a few of the demo's pages, prints what the real toolbar says of each, and saves a picture of the popup. */
export async function takeTour(running: RunningBrowser, origin: string): Promise<void> {
  const driver = await ExtensionDriver.attach(running);
  const { id, page } = await driver.newTab();

  let previous = '';
  for (const address of ['/', '/', '/shop/', '/dashboard', '/deploy', '/orders', '/invoice']) {
    await page.goto(origin + address);
    const awaited = awaitedLines.get(address) ?? 'Server: ';
    const { badge, tooltip } = await waitFor(`the tooltip of ${address}`, async () => {
      const toolbar = await driver.toolbar(id);
      return toolbar.tooltip !== previous && toolbar.tooltip.includes(awaited) && toolbar;
    });
    console.log(`\n${origin}${address}  [${badge}]\n${tooltip}`);
    previous = tooltip;
  }

  await page.waitForSelector('[data-done]');
  const popup = await driver.openPopup(id);
  await popup.evaluate(() => {
    document.body.classList.remove('own-window');
    document.querySelector<HTMLElement>('#trouble .check')?.click();
  });
  await waitFor('the check', () => popup.evaluate(() => document.querySelector('.checked p') !== null));

  const file = path.join(root, 'artifacts', `popup-${running.name}.png`) as `${string}.png`;
  mkdirSync(path.dirname(file), { recursive: true });
  await (await popup.$('body'))?.screenshot({ path: file });
  console.log(`\nA picture of the popup is in ${path.relative(process.cwd(), file)}`);
}
