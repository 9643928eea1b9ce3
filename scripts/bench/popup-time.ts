import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import { ExtensionDriver } from '../browsers/extension-driver.js';
import { importSet } from '../browsers/import-set.js';
import { launch, type RunningBrowser } from '../browsers/launch.js';
import { stopWorker } from '../browsers/stop-worker.js';
import { waitFor } from '../browsers/wait-for.js';
import { median, type Row } from './row.js';

const rounds = 21;
const quietMilliseconds = 1000;

/** The toolbar's real popup, from the start of its load until it shows the server and the imported file's answer, with nothing of it running. */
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

    await tab.page.bringToFront();
    const baselineTab = await baseline.browser.newPage();
    await baselineTab.goto(`${origin}/?requests=300`);

    const times: { ours: number; baseline: number }[] = [];
    while (times.length < rounds) {
      times.push({
        ours: await timeToShow(ours, tab.page, ['web-0', setName]),
        baseline: await timeToShow(baseline, baselineTab, ['web-0', 'Chrome']),
      });
    }
    const [filled, plain] = [median(times.map((time) => time.ours)), median(times.map((time) => time.baseline))];
    return {
      what: 'Popup filled in, background stopped, that file imported',
      ours: `${filled.toFixed(0)} ms`,
      baseline: `${plain.toFixed(0)} ms (static popup)`,
      result: `${(filled - plain).toFixed(0)} ms more`,
      reach: 'at most 70 ms more',
      holds: filled - plain <= 70,
    };
  } finally {
    await Promise.all([ours.close(), baseline.close()]);
  }
}

/** The popup's body is empty until all of it is rendered, so its first paint is the moment that it is filled in. */
async function timeToShow(running: RunningBrowser, tab: Page, texts: string[]): Promise<number> {
  await stopWorker(running, tab);
  await sleep(quietMilliseconds);
  const extension = (await running.browser.extensions()).get(new URL(running.urlOf('')).host);
  await extension?.triggerAction(tab);
  await sleep(quietMilliseconds);

  const popup = await (await running.browser.waitForTarget((target) => target.url().endsWith('popup.html'))).asPage();
  const time = await waitFor('the popup', () =>
    popup.evaluate(
      (texts) =>
        texts.every((text) => document.body.textContent.includes(text)) &&
        performance.getEntriesByName('first-contentful-paint')[0]?.startTime,
      texts,
    ),
  );
  await popup.close();
  return time;
}
