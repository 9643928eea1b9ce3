import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Page } from 'puppeteer-core';
import { openExtensionPage, type ExtensionDriver } from '../../scripts/browsers/extension-driver.js';
import { pickFiles } from '../../scripts/browsers/import-set.js';
import { optionsPath } from '../../scripts/project.js';
import { test as base } from './e2e.js';

/** Takes every browser for this one, and is wrong about cookies and VBScript. */
export function browscapFor(browser: string) {
  return `[Base]\ncookies=false\nvbscript=true\ntables=true\n\n[Mozilla*]\nparent=Base\nbrowser=${browser}\nversion=4.5\nplatform=BeOS\n`;
}

export const appBrowser = `<browsers>
  <browser refID="Default">
    <capabilities>
      <capability name="cookies" value="false" />
    </capabilities>
    <controlAdapters markupTextWriterType="Shop.Writer">
      <adapter controlType="System.Web.UI.WebControls.Menu" adapterType="Shop.MenuAdapter" />
    </controlAdapters>
  </browser>
</browsers>`;

export const machineBrowser = `<browsers>
  <browser id="Default">
    <capabilities>
      <capability name="browser" value="Downlevel" />
      <capability name="version" value="1.5" />
    </capabilities>
  </browser>
  <browser id="Chrome" parentID="Default">
    <identification><userAgent match="Chrome/(?'major'\\d+)" /></identification>
    <capabilities>
      <capability name="browser" value="Chrome" />
      <capability name="version" value="\${major}" />
    </capabilities>
  </browser>
</browsers>`;

export function webConfig(rules: string) {
  return `<configuration>\n<appSettings><add key="password" value="hunter2"/></appSettings>\n<system.web><browserCaps>\n${rules}\n</browserCaps></system.web></configuration>`;
}

/** Adds `file`, which writes one and gives its path, and deletes the shared browser's sets after each test. */
export const test = base.extend<{ file: (name: string, content: string | Buffer) => string }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  file: async ({}, use) => {
    const folder = mkdtempSync(path.join(tmpdir(), 'definitions-'));
    await use((name, content) => {
      const file = path.join(folder, name);
      mkdirSync(path.dirname(file), { recursive: true });
      writeFileSync(file, content);
      return file;
    });
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  },

  driver: async ({ driver }, use) => {
    await use(driver);
    await driver.inside.evaluate(
      () => new Promise((resolve) => (indexedDB.deleteDatabase('definition-sets').onsuccess = () => resolve(0))),
    );
    await refreshSets(driver);
  },
});

export async function refreshSets(driver: ExtensionDriver) {
  await driver.inside.evaluate(() => chrome.runtime.sendMessage({ name: 'refreshSets' }));
}

/** Runs a function body with one of the stores as `store`, and with `result(request)` to await a request. */
export function inStore(driver: ExtensionDriver, name: string, body: string) {
  return driver.inside.evaluate(`(async () => {
    const result = (request) => new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
    const database = await result(indexedDB.open('definition-sets'));
    const store = database.transaction('${name}', 'readwrite').objectStore('${name}');
    database.close();
    ${body}
  })()`);
}

/** Changes the store's only record behind the extension's back. */
export async function tamper(driver: ExtensionDriver, name: string, change: string) {
  await inStore(
    driver,
    name,
    `const cursor = await result(store.openCursor());
    const record = cursor.value;
    ${change};
    await result(cursor.update(record));`,
  );
}

export async function recordCounts(driver: ExtensionDriver) {
  const stores = ['catalogue', 'compiled', 'sources'];
  return Promise.all(stores.map((name) => inStore(driver, name, 'return result(store.count());')));
}

export function openWorkbench({ running }: ExtensionDriver) {
  return openExtensionPage(running, `${optionsPath}#workbench`);
}

/** Sets a field as typing or choosing would. */
export async function fill(page: Page, selector: string, value: string) {
  await page.$eval(
    selector,
    (field, value) => {
      field.value = value;
      for (const type of ['input', 'change']) field.dispatchEvent(new Event(type, { bubbles: true }));
    },
    value,
  );
}

/** Firefox's driver takes no folder, so there the input gets the files as the folder picker would give them. */
export async function pickFolder(driver, page, folder) {
  if (driver.running.name === 'chrome') return pickFiles(page, '[webkitdirectory]', folder);
  const files = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => path.join(parentPath, name))
    .map((file) => [path.relative(path.dirname(folder), file), readFileSync(file, 'utf8')]);
  await page.$eval(
    '[webkitdirectory]',
    (input, files) => {
      const transfer = new DataTransfer();
      for (const [value, text] of files) {
        transfer.items.add(Object.defineProperty(new File([text], 'file'), 'webkitRelativePath', { value }));
      }
      input.files = transfer.files;
      input.dispatchEvent(new Event('change'));
    },
    files,
  );
}
