import type { Page } from 'puppeteer-core';
import { openExtensionPage, type ExtensionDriver } from './extension-driver.js';
import { waitFor } from './wait-for.js';
import { optionsPath } from '../project.js';

export const newSetPicker = '#sets > .drop-zone input:not([webkitdirectory])';

/** Imports a file through the options page, assigns the new set to a site, and closes the page. */
export async function importSet(driver: ExtensionDriver, file: string, site: string): Promise<void> {
  const page = await openDefinitions(driver);
  await pickFiles(page, newSetPicker, file);
  const outcome = await importOutcome(page);
  if (outcome.state !== 'done') throw new Error(`${file} was not imported: ${outcome.text}`);
  await addSite(page, site);
  await page.close();
}

export async function openDefinitions({ running }: ExtensionDriver): Promise<Page> {
  const page = await openExtensionPage(running, `${optionsPath}#definitions`);
  await waitFor('the list of sets', () => page.$('#sets > details'));
  return page;
}

export async function pickFiles(page: Page, selector: string, ...paths: string[]): Promise<void> {
  const input = await waitFor(selector, () => page.$(selector));
  await (await input.toElement('input')).uploadFile(...paths);
}

export function importOutcome(page: Page): Promise<{ state?: string; text: string }> {
  const read = (): Promise<{ state?: string; text: string }> =>
    page.$eval('.import-status:is([data-state=done], [data-state=failed], [data-state=cancelled])', (status) => ({
      state: (status as HTMLElement).dataset.state,
      text: (status as HTMLElement).innerText,
    }));
  return waitFor('the import to end', read, 120_000);
}

/** To the set that has none yet. */
export async function addSite(page: Page, site: string): Promise<void> {
  const sites = (): Promise<number> => page.$$eval('.set-sites li', (items) => items.length);
  const before = await sites();
  await submit(page, '.set-sites:not(:has(li)) input', site);
  await waitFor('the site to be listed', async () => (await sites()) > before);
}

export async function submit(page: Page, selector: string, value: string): Promise<void> {
  await waitFor(selector, () => page.$(selector));
  await page.$eval(
    selector,
    (element, value) => {
      const input = element as HTMLInputElement;
      input.value = value;
      input.form?.requestSubmit();
    },
    value,
  );
}
