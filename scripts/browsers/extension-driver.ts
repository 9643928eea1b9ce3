import type { Page } from 'puppeteer-core';
import type { Browser as ExtensionApi } from 'webextension-polyfill';
import { popupPath } from '../project.js';
import type { RunningBrowser } from './launch.js';
import { waitFor } from './wait-for.js';

/** Both browsers give extension pages this, with promises. */
declare const chrome: ExtensionApi;

export interface Toolbar {
  badge: string;
  tooltip: string;
}

export interface Tab {
  id: number;
  page: Page;
}

/** Reads a running extension from outside, as scripts and tests do. */
export class ExtensionDriver {
  private constructor(
    readonly running: RunningBrowser,
    /** One of the extension's own documents. It runs no script, so it keeps nothing awake. */
    readonly inside: Page,
  ) {}

  static async attach(running: RunningBrowser): Promise<ExtensionDriver> {
    const driver = new ExtensionDriver(running, await openExtensionPage(running, 'LICENSE.txt'));
    // The background paints every tab once it listens.
    await waitFor('the extension to start', () =>
      driver.inside.evaluate(async () => {
        const { id: tabId } = (await chrome.tabs.getCurrent()) as { id: number };
        return (await chrome.action.getTitle({ tabId })) !== (await chrome.action.getTitle({}));
      }),
    );
    return driver;
  }

  async newTab(): Promise<Tab> {
    const before = await this.tabIds();
    const page = await this.running.browser.newPage();
    const id = await waitFor('the new tab', async () => (await this.tabIds()).find((other) => !before.includes(other)));
    return { id, page };
  }

  tabIds(): Promise<number[]> {
    return this.inside.evaluate(async () => (await chrome.tabs.query({})).flatMap(({ id }) => id ?? []));
  }

  toolbar(tabId: number): Promise<Toolbar> {
    return this.inside.evaluate(async (tabId) => {
      // The tooltip is painted last, so the badge that follows it is never older.
      const tooltip = await chrome.action.getTitle({ tabId });
      return { badge: await chrome.action.getBadgeText({ tabId }), tooltip };
    }, tabId);
  }

  async openPopup(tabId: number): Promise<Page> {
    const page = await openExtensionPage(this.running, `${popupPath}?tab=${tabId}`);
    await waitFor('the popup', () => page.evaluate(() => document.querySelector('h1') !== null));
    return page;
  }
}

export async function openExtensionPage({ browser, urlOf }: RunningBrowser, file: string): Promise<Page> {
  const page = await browser.newPage();
  const url = urlOf(file);
  // Firefox loads the page but never reports it.
  page.goto(url).catch(() => undefined);
  await waitFor(url, () => page.evaluate((url) => location.href === url && document.readyState === 'complete', url));
  return page;
}
