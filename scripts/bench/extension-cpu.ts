import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import { launch, type RunningBrowser } from '../browsers/launch.js';
import { waitFor } from '../browsers/wait-for.js';
import { median, type Row } from './row.js';

interface Subject {
  running: RunningBrowser;
  page: Page;
}

/** Microseconds of CPU for each request. */
interface Cost {
  ours: number;
  baseline: number;
}

/** Long enough for the extension to have stored what it gathered. */
const settleMilliseconds = 700;

/** The CPU that the extension's process spends on a page. The two browsers take turns, and medians count. */
export async function benchmarkCpu(origin: string, baselineExtension: string): Promise<Row[]> {
  const [ours, baseline] = [await open(), await open(baselineExtension)];

  async function measure(requests: number, rounds: number): Promise<Cost> {
    const costs: Cost[] = [];
    while (costs.length < rounds) {
      costs.push({ ours: await load(ours, origin, requests), baseline: await load(baseline, origin, requests) });
    }
    return { ours: median(costs.map((cost) => cost.ours)), baseline: median(costs.map((cost) => cost.baseline)) };
  }

  try {
    await measure(300, 5);
    const small = await measure(300, 9);
    const large = await measure(3000, 3);
    for (const { running, page } of [ours, baseline]) {
      for (let tab = 1; tab < 100; tab++) await (await running.browser.newPage()).goto(`${origin}/?requests=4`);
      await page.bringToFront();
    }
    await measure(300, 3);
    const crowded = await measure(300, 9);

    const ratio = small.ours / small.baseline;
    const [cost, base] = [perRequest(small.ours), perRequest(small.baseline)];
    return [
      {
        what: 'CPU, page of 300 requests',
        ours: cost,
        baseline: `${base} (empty listener)`,
        result: times(ratio),
        reach: 'at most 1.5 times',
        holds: ratio <= 1.5,
      },
      scalingRow('CPU, page of 3,000 requests', large, small),
      scalingRow('CPU, with 100 tabs open', crowded, small),
    ];
  } finally {
    await Promise.all([ours.running.close(), baseline.running.close()]);
  }
}

function scalingRow(what: string, cost: Cost, small: Cost): Row {
  return {
    what,
    ours: perRequest(cost.ours),
    baseline: `${perRequest(small.ours)} (300 requests)`,
    result: `${times(cost.ours / small.ours)}; the empty listener: ${times(cost.baseline / small.baseline)}`,
    reach: 'no more a request',
    holds: cost.ours <= small.ours,
  };
}

const perRequest = (microseconds: number): string => `${microseconds.toFixed(0)} µs a request`;
const times = (ratio: number): string => `${ratio.toFixed(2)} times`;

async function open(extension?: string): Promise<Subject> {
  const running = await launch('chrome', {
    extension,
    unobserved: true,
    args: ['--disable-gpu', '--process-per-site'],
  });
  await running.browser.waitForTarget((target) => target.url().startsWith(running.urlOf('')));
  return { running, page: await running.browser.newPage() };
}

async function load({ running, page }: Subject, origin: string, requests: number): Promise<number> {
  // A background that went idle while the other browser had its turn is woken outside the measurement.
  await page.evaluate(async (origin) => (await fetch(origin, { mode: 'no-cors' })).status, origin);
  const pid = await waitFor("the extension's process", () => extensionProcess(running));
  await sleep(settleMilliseconds);

  const before = cpuMicroseconds(pid);
  await page.goto(`${origin}/?requests=${requests}`, { waitUntil: 'domcontentloaded' });
  await page.waitForSelector('.done', { timeout: 120_000 });
  await sleep(settleMilliseconds);
  return (cpuMicroseconds(pid) - before) / requests;
}

async function extensionProcess({ browser }: RunningBrowser): Promise<number | undefined> {
  const session = await browser.target().createCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  await session.detach();
  return processInfo.find(({ id }) => readFileSync(`/proc/${id}/cmdline`, 'utf8').includes('--extension-process'))?.id;
}

/** Linux counts each thread's time on a processor in nanoseconds, where the browser has only ticks of 10 ms. */
function cpuMicroseconds(pid: number): number {
  const threads = readdirSync(`/proc/${pid}/task`);
  return threads.reduce(
    (sum, id) => sum + parseInt(readFileSync(`/proc/${pid}/task/${id}/schedstat`, 'utf8')) / 1000,
    0,
  );
}
