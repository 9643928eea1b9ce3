import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { backgroundMemory, killBackground } from '../support/browser-controls.js';
import { expect, sessionStorageOf, test } from '../support/e2e.js';
import { takeWrongPaints } from '../support/paint-record.js';
import { TestTab } from '../support/test-tab.js';

// `npm run soak` is the whole of it. `npm run test:full` runs too few rounds for the storage to level off.
const isFull = process.env.npm_lifecycle_event === 'soak';
const tabCount = isFull ? 5 : 2;
const roundsPerPart = isFull ? Number(process.env.ROUNDS ?? 90) : 7;
const requestsPerPage = isFull ? 12 : 4;

/** Each document's title is its true server. */
function serveFarm(site) {
  let turn = 0;
  const nextServer = () => `web-${String(1 + (turn++ % 7)).padStart(2, '0')}`;
  const images = () =>
    Array.from({ length: requestsPerPage }, (_, index) => `<img src="/asset?${turn}-${index}">`).join('');
  const page = (rest = {}) => {
    const server = nextServer();
    return { server, body: `<title>${server}</title>${images()}`, ...rest };
  };
  site.on('/asset', () => ({ server: nextServer(), headers: { 'Cache-Control': 'no-store' } }));
  return [
    site.on('/a', () => page()),
    site.on('/b', () => page()),
    site.on('/error', () => page({ status: 500 })),
    site.on('/cached', () => page({ headers: { 'Cache-Control': 'max-age=2' } })),
    site.on('/moved', () => page({ status: 302, headers: { Location: '/a' } })),
    site.on('/unnamed', () => ({ body: `<title>none</title>${images()}` })),
  ];
}

test('a soak with the background stopped at random names no wrong server', async ({ driver, site }) => {
  test.setTimeout(isFull ? 1_800_000 : 300_000);
  const urls = serveFarm(site);
  const draws = fc.sample(fc.noBias(fc.nat(999)), { seed: Number(process.env.SEED ?? 1), numRuns: 10_000 });
  const draw = (limit: number) => draws.pop() % limit;
  const tabs = [];
  while (tabs.length < tabCount) tabs.push(await TestTab.open(driver));
  const tally = { navigations: 0, stops: 0, unnamed: 0, wrong: [] };

  async function step(tab, choice: number, round: number) {
    if (choice < urls.length || round < 2)
      await tab.visit(`${urls[choice % urls.length]}?${choice === 3 ? '' : round}`);
    else if (choice === urls.length) await tab.reload();
    else await tab.visit(`${urls[0]}?away`).then(() => tab.leave('history.back()'));
    tally.navigations += choice > urls.length ? 2 : 1;
  }

  const historyOf = async ({ id }) => (await sessionStorageOf(driver))[`tab:${id}:history`];

  /** The true server of each document that was checked. */
  const truths = new Map();

  async function check(tab, round: number) {
    let [truth, named] = [];
    for (let tries = 0; tries < 60 && (truth === undefined || truth !== named); tries++) {
      if (tries > 0) await sleep(25);
      truth = await driver.inside.evaluate(async (id) => (await chrome.tabs.get(id)).title, tab.id);
      named = /^Server: (\S+)/.exec((await tab.toolbar()).tooltip)?.[1] ?? 'none';
    }
    const frame = await driver.inside.evaluate((tabId) => chrome.webNavigation.getFrame({ tabId, frameId: 0 }), tab.id);
    if (/^(?:web-|none)/.test(truth)) truths.set(frame.documentId, truth);
    if (named === 'none' && truth !== 'none') tally.unnamed++;
    else if (named !== truth) tally.wrong.push({ round, truth, named, history: await historyOf(tab) });
  }

  async function run(firstRound: number, withStops: boolean, rounds = roundsPerPart) {
    for (let round = firstRound; round < firstRound + rounds; round++) {
      const stop =
        withStops &&
        draw(4) === 0 &&
        sleep(draw(150))
          .then(() => killBackground(driver))
          .then(() => tally.stops++);
      await Promise.all([stop, ...tabs.map((tab) => step(tab, draw(urls.length + 2), round))]);
      await Promise.all(tabs.map((tab) => check(tab, round)));
    }
    return JSON.stringify(await sessionStorageOf(driver)).length;
  }

  const storage = [await run(0, true), await run(roundsPerPart, true)];
  const unnamedWithStops = tally.unnamed;

  // Back would otherwise bring up a page that the last stop left unnamed.
  for (const tab of tabs) await tab.visit(`${urls[1]}?afresh`);
  if (!isFull) await run(2 * roundsPerPart, false, 4);
  // Memory can only be seen to grow in a background that keeps running.
  const memory = [];
  for (let part = 2; isFull && part < 4; part++) {
    storage.push(await run(part * roundsPerPart, false));
    memory.push(await backgroundMemory(driver));
  }
  if (isFull) console.log({ ...tally, requests: site.requests.length, storage, memory });

  expect(tally.wrong).toEqual([]);
  // A forced stop can take a right name away, so here each paint is held against its document's truth.
  const { paints } = await takeWrongPaints(driver);
  const truthOf = ({ page = '' }) => truths.get(page.split(' ')[0]);
  const judged = paints.filter((paint) => truthOf(paint) && paint.line.startsWith('Server: '));
  expect(judged.length).toBeGreaterThan(roundsPerPart);
  expect(judged.filter((paint) => paint.line.split(' ')[1] !== truthOf(paint))).toEqual([]);
  expect(tally.stops).toBeGreaterThan(0);
  // A forced stop, unlike an idle one, can lose an event, and that page then goes unnamed.
  expect(tally.unnamed).toBeLessThanOrEqual(tally.stops * tabCount);
  expect(tally.unnamed, 'pages left unnamed while the background kept running').toBe(unnamedWithStops);
  if (isFull) expect(storage.at(-1)).toBeLessThan(storage[0] * 1.35);
  if (isFull) expect(memory[1]).toBeLessThan(memory[0] * 1.25);

  for (const { id } of tabs) await driver.inside.evaluate((id) => chrome.tabs.remove(id), id);
  const leftOver = async () =>
    Object.keys(await sessionStorageOf(driver)).filter((key) => tabs.some(({ id }) => key.startsWith(`tab:${id}:`)));
  await expect.poll(leftOver).toEqual([]);
});
