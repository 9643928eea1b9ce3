import type { Page } from 'puppeteer-core';
import type { RunningBrowser } from './launch.js';
import { waitFor } from './wait-for.js';

/** Stops the extension's service worker in Chromium, by way of any open page, and makes sure that it did stop. */
export async function stopWorker({ urlOf }: RunningBrowser, page: Page): Promise<void> {
  const session = await page.createCDPSession();
  const states = new Set<string>();
  session.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
    for (const { scriptURL, runningStatus } of versions) if (scriptURL.startsWith(urlOf(''))) states.add(runningStatus);
  });
  await session.send('ServiceWorker.enable');
  await waitFor('the background to stop', async () => {
    if (!states.has('stopped')) await session.send('ServiceWorker.stopAllWorkers');
    return states.has('stopped');
  });
  await session.detach();
}
