import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { findBrowser } from '../../../scripts/browsers/find-browser.js';
import type { RecordedEvent } from '../recording.js';

/** Chromium with an extension that logs its events. Every host under .test is the balancer, and no other exists. */
export async function startLoggingBrowser(profile: string, balancerPort: number) {
  const context = await chromium.launchPersistentContext(profile, {
    executablePath: findBrowser('chrome'),
    ignoreDefaultArgs: ['--disable-extensions'],
    reducedMotion: 'reduce',
    args: [
      `--load-extension=${join(import.meta.dirname, 'logger')}`,
      `--host-resolver-rules=MAP *.test 127.0.0.1:${balancerPort}, MAP * ~NOTFOUND`,
      '--disable-gpu',
      // Without a tab strip, there is no spinner to draw.
      '--kiosk',
    ],
  });
  const worker = context.serviceWorkers()[0] ?? (await context.waitForEvent('serviceworker', { timeout: 120_000 }));
  const takeEvents = async (): Promise<RecordedEvent[]> =>
    JSON.parse(await worker.evaluate('JSON.stringify(globalThis.events.splice(0))'));

  /** A tab that knows nothing of the origin. */
  async function newTab(origin: string) {
    const page = await context.newPage();
    const session = await context.newCDPSession(page);
    await session.send('Network.clearBrowserCache');
    await session.send('Storage.clearDataForOrigin', { origin, storageTypes: 'all' });
    await session.detach();
    await context.clearCookies();
    await takeEvents();
    page.on('dialog', (dialog) => dialog.accept().catch(() => {}));
    return page;
  }

  return { newTab, takeEvents, stop: () => context.close() };
}
