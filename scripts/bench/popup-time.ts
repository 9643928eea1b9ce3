import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ExtensionDriver } from '../browsers/extension-driver.js';
import { importSet } from '../browsers/import-set.js';
import { launch, type RunningBrowser } from '../browsers/launch.js';
import { stopWorker } from '../browsers/stop-worker.js';
import { waitFor } from '../browsers/wait-for.js';
import { popupPath } from '../project.js';
import { median, type Row } from './row.js';

const rounds = 11;

/** From asking for the popup until it shows the server and the imported file's answer, with nothing of it running. */
export async function benchmarkPopup(origin: string, baselineExtension: string, iniFile: string): Promise<Row> {
  const [ours, baseline] = [await launch('chrome'), await launch('chrome', { extension: baselineExtension })];
  try {
    const driver = await ExtensionDriver.attach(ours);
    await importSet(driver, iniFile, origin);
    const tab = await driver.newTab();
    await tab.page.goto(`${origin}/?requests=300`);
    await tab.page.waitForSelector('.done');
    const [setName = ''] = path.basename(iniFile).split('.');
    await waitFor("the file's answer", async () => (await driver.toolbar(tab.id)).tooltip.includes(setName));
    await driver.inside.close();

    const times: { ours: number; baseline: number }[] = [];
    while (times.length < rounds) {
      times.push({
        ours: await timeToShow(ours, `${popupPath}?tab=${tab.id}`, ['web-0', setName]),
        baseline: await timeToShow(baseline, 'popup.html', ['web-0', 'Chrome']),
      });
    }
    const [filled, plain] = [median(times.map((time) => time.ours)), median(times.map((time) => time.baseline))];
    return {
      what: 'Popup filled in, background stopped, that file imported',
      ours: `${filled.toFixed(0)} ms`,
      baseline: `${plain.toFixed(0)} ms (static popup)`,
      result: `${(filled - plain).toFixed(0)} ms more`,
      reach: 'at most 100 ms more',
      holds: filled - plain <= 100,
    };
  } finally {
    await Promise.all([ours.close(), baseline.close()]);
  }
}

async function timeToShow(running: RunningBrowser, file: string, texts: string[]): Promise<number> {
  const page = await running.browser.newPage();
  // The time is taken after the frame that first holds the texts.
  await page.evaluateOnNewDocument(`new MutationObserver((_, observer) => {
    if (!${JSON.stringify(texts)}.every((text) => document.body?.textContent.includes(text))) return;
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(() => (globalThis.shownAt = performance.now())));
  }).observe(document, { childList: true, subtree: true, characterData: true })`);
  await stopWorker(running, page);
  await sleep(500);
  await page.goto(running.urlOf(file));
  await sleep(500);
  const time = await waitFor('the popup', () => page.evaluate('globalThis.shownAt') as Promise<number | undefined>);
  await page.close();
  return time;
}
