import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Page } from 'puppeteer-core';
import { openExtensionPage, type ExtensionDriver } from '../../scripts/browsers/extension-driver.js';
import { waitFor } from '../../scripts/browsers/wait-for.js';
import { optionsPath } from '../../scripts/project.js';
import { expectTexts, press } from './popup.js';
import type { TestTab } from './test-tab.js';

export async function openSettings(driver: ExtensionDriver, view: 'sites' | 'team' = 'sites') {
  const page = await openExtensionPage(driver.running, `${optionsPath}#${view}`);
  await showView(page, view);
  return page;
}

export async function showView(page: Page, view: 'sites' | 'team' | 'workbench') {
  await page.evaluate((view) => document.querySelector(`nav [href="#${view}"]`).click(), view);
  const section = { sites: '#rules', team: '#export', workbench: '#bench' }[view];
  await waitFor(section, () => page.evaluate((section) => document.querySelector(section) !== null, section));
}

/** Fills in the open form's fields, by name. */
export async function fill(page: Page, fields: Record<string, string>) {
  for (const [name, value] of Object.entries(fields)) {
    await waitFor(`the field ${name}`, () =>
      page.evaluate(
        (name, value) => {
          const field = document.querySelector(`form [name=${name}]`);
          field.value = value;
          return field.dispatchEvent(new Event(field.tagName === 'SELECT' ? 'change' : 'input', { bubbles: true }));
        },
        name,
        value,
      ),
    );
  }
}

/** Opens a form with this button, fills it in and saves it. */
export async function saveEntry(page: Page, button: string, fields: Record<string, string>) {
  await press(page, button);
  await fill(page, fields);
  await press(page, 'Save');
  await expectTexts(page, 'form').toEqual([]);
}

export function typedIn(page: Page) {
  return page.evaluate(() => Object.fromEntries(new FormData(document.querySelector('form'))));
}

/** By name, each field that is marked as wrong, with the text that describes it. */
export function fieldProblems(page: Page) {
  return page.evaluate(() =>
    Object.fromEntries(
      [...document.querySelectorAll('[aria-invalid=true]')].map((field) => [
        field.name,
        document.getElementById(field.getAttribute('aria-describedby')).textContent,
      ]),
    ),
  );
}

export async function chooseFile(page: Page, name: string, content: string | Buffer) {
  await page.evaluate(
    (name, bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      const input = document.querySelector('#import input');
      input.files = transfer.files;
      input.dispatchEvent(new Event('change', { bubbles: true }));
    },
    name,
    [...Buffer.from(content)],
  );
}

/** The text of a file that the browser has saved. */
export function downloaded({ running }: ExtensionDriver, name: string) {
  const args = running.browser.process().spawnargs;
  const profile =
    running.name === 'firefox'
      ? args[args.indexOf('--profile') + 1]
      : args.find((arg) => arg.startsWith('--user-data-dir=')).replace('--user-data-dir=', '');
  const file = path.join(profile, 'downloads', name);
  return waitFor(file, () => existsSync(file) && readFileSync(file, 'utf8'));
}

export function storedSettings(driver: ExtensionDriver) {
  return driver.inside.evaluate(async () => (await chrome.storage.local.get('settings')).settings);
}

export function badgeColour({ driver, id }: TestTab) {
  return driver.inside.evaluate(async (tabId) => {
    const channels = await chrome.action.getBadgeBackgroundColor({ tabId });
    return `#${channels
      .slice(0, 3)
      .map((channel) => channel.toString(16).padStart(2, '0'))
      .join('')}`;
  }, id);
}

/** With `unlimitedStorage` only a full disk refuses a write, so the page's own call is made to fail as it then does. */
export async function refuseWrites(page: Page) {
  await page.evaluate(() => {
    const area = (globalThis.browser ?? chrome).storage.local;
    const set = area.set;
    area.set = () => {
      throw new Error('No space left on device');
    };
    globalThis.acceptWrites = () => void (area.set = set);
  });
  return () => page.evaluate(() => globalThis.acceptWrites());
}
