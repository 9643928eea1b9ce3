import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import { launch, type Launch, type RunningBrowser } from '../browsers/launch.js';

/** What one load of the busy page cost, in milliseconds. */
export interface PageCost {
  extensionCpu: number;
  browserCpu: number;
  load: number;
}

export interface Subject {
  running: RunningBrowser;
  page: Page;
}

/** Long enough for the extension to have handled its last batch of events, and to have stored what it gathered. */
const settleMilliseconds = 1000;
const wakeMilliseconds = 300;

export async function openSubject(options: Launch = {}): Promise<Subject> {
  const running = await launch('chrome', {
    ...options,
    unobserved: true,
    args: ['--disable-gpu', '--process-per-site'],
  });
  if (!options.withoutExtension)
    await running.browser.waitForTarget((target) => target.url().startsWith(running.urlOf('')));
  return { running, page: await running.browser.newPage() };
}

export async function measurePage({ running, page }: Subject, origin: string, requests: number): Promise<PageCost> {
  // A background that went idle while the other browsers had their turns is woken outside the measurement.
  await page.evaluate(async (origin) => (await fetch(origin, { mode: 'no-cors' })).status, origin);
  await sleep(wakeMilliseconds);

  const before = await threadTimes(running);
  await page.goto(`${origin}/?requests=${requests}`, { waitUntil: 'domcontentloaded' });
  await page.waitForSelector('.done', { timeout: 120_000 });
  const load = await page.evaluate(() => Number(document.body.dataset.time));
  await sleep(settleMilliseconds);

  const cost = { extensionCpu: 0, browserCpu: 0, load };
  for (const [id, { milliseconds, isExtension }] of await threadTimes(running)) {
    const spent = milliseconds - (before.get(id)?.milliseconds ?? 0);
    cost.browserCpu += spent;
    if (isExtension) cost.extensionCpu += spent;
  }
  return cost;
}

type ThreadTimes = Map<string, { milliseconds: number; isExtension: boolean }>;

/** Linux counts each thread's time on a processor in nanoseconds, where the browser has only ticks of 10 ms. */
async function threadTimes({ browser }: RunningBrowser): Promise<ThreadTimes> {
  const session = await browser.target().createCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  await session.detach();

  const times: ThreadTimes = new Map();
  for (const { id } of processInfo) {
    const isExtension = unlessEnded(() => readFileSync(`/proc/${id}/cmdline`, 'utf8'))?.includes('--extension-process');
    for (const thread of unlessEnded(() => readdirSync(`/proc/${id}/task`)) ?? []) {
      const text = unlessEnded(() => readFileSync(`/proc/${id}/task/${thread}/schedstat`, 'utf8'));
      if (text) times.set(thread, { milliseconds: parseInt(text) / 1e6, isExtension: isExtension ?? false });
    }
  }
  return times;
}

/** A process or thread can end between being listed and being read. */
function unlessEnded<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (['ENOENT', 'ESRCH'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}
