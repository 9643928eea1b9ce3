import { expect } from '@playwright/test';
import type { Page } from 'puppeteer-core';
import { waitFor } from '../../scripts/browsers/wait-for.js';
import { expectSoon } from './lasting.js';

/** Polls the visible text of everything that matches a selector, with white space folded. */
export function expectTexts(page: Page, selector: string) {
  return expectSoon(() => textsOf(page, selector));
}

/** The same, as one string. */
export function expectText(page: Page, selector = 'body') {
  return expectSoon(async () => (await textsOf(page, selector)).join(' '));
}

export function textsOf(page: Page, selector: string) {
  return page.evaluate(
    (selector) =>
      [...document.querySelectorAll(selector)]
        .filter((element) => element.checkVisibility())
        .map((element) => element.innerText.replace(/\s+/g, ' ').trim()),
    selector,
  );
}

/** Presses the first enabled button or summary whose label starts with this text. */
export async function press(page: Page, label: string, within = 'body') {
  await waitFor(`"${label}" to press`, () =>
    page.evaluate(
      (label, within) => {
        const control = [...document.querySelectorAll(`${within} :is(button, summary):not(:disabled)`)].find(
          (element) => element.checkVisibility() && (element.ariaLabel ?? element.innerText).trim().startsWith(label),
        );
        control?.click();
        return control !== undefined;
      },
      label,
      within,
    ),
  );
}

/** What "Copy report" hands to the clipboard, which a headless browser lacks. */
export async function copiedReport(popup: Page) {
  await popup.evaluate(() => {
    navigator.clipboard.writeText = async (text) => void (globalThis.copied = text);
  });
  await press(popup, 'Copy report');
  return waitFor('the report', () => popup.evaluate(() => globalThis.copied));
}

/** What the lead says, and that it is in view with its button in a popup of the greatest height that a browser gives. */
export async function expectLead(popup: Page, text: string | RegExp) {
  await expectText(popup, '#trouble').toMatch(text);
  expect(await popup.$eval('#trouble', (lead) => lead.getBoundingClientRect().bottom + scrollY)).toBeLessThan(600);
}

export async function expectCheck(popup: Page, answer: string) {
  await press(popup, 'Check every server', '#trouble');
  await expectText(popup, '#trouble .checked').toContain(answer);
}
