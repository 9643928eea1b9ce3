import { configureInChrome } from '../browsers/configure-in-chrome.js';
import type { Launch } from '../browsers/launch.js';
import type { Baselines } from './baselines.js';
import { measurePage, openSubject, type PageCost, type Subject } from './page-cost.js';
import { median, type Row } from './row.js';

type Costs = Map<Subject, PageCost[]>;

/** Browsers by the words that name them in a row. The first is the row's baseline, and the rest explain its result. */
type Others = Record<string, Subject>;

const warmUpRounds = 4;
const pageMeasures = [
  ['load', 'Load time'],
  ['browserCpu', "The whole browser's CPU"],
] as const;

/** What a page of 300 requests costs with the extension, and what Chromium charges any extension that listens. */
export async function benchmarkCpu(origin: string, baselines: Baselines): Promise<Row[]> {
  const subjects: Subject[] = [];
  async function open(options: Launch): Promise<Subject> {
    const subject = await openSubject(options);
    subjects.push(subject);
    return subject;
  }

  try {
    const ours = await open({});
    const empty = await open({ extension: baselines.emptyListener });
    const withCookies = await open({ extension: baselines.cookieListener });
    const withheld = await open({});
    const idle = await open({ extension: baselines.noListener });
    const none = await open({ withoutExtension: true });
    for (const { running } of [withheld, idle]) await configureInChrome(running, { hostAccess: 'ON_CLICK' });

    await takeTurns(subjects, origin, 300, warmUpRounds);
    const costs = await takeTurns(subjects, origin, 300, 21);
    const ofCacheable = await takeTurns([ours, empty, withCookies], origin.replace('www.', 'cacheable.'), 300, 9);

    const listeners = { 'empty listener': empty, 'empty listener that sees cookies': withCookies };
    const unheard = { 'no extension': none, 'the permission with no listener': idle };
    return [
      compare("The extension's CPU, page of 300 requests", costs, 'extensionCpu', ours, listeners, 1.2),
      compare(
        "The extension's CPU, where those responses may be cached",
        ofCacheable,
        'extensionCpu',
        ours,
        listeners,
        1.2,
      ),
      ...pageMeasures.map(([measure, what]) =>
        compare(`${what}, that page`, costs, measure, ours, { ...listeners, 'no extension': none }, 1.03),
      ),
      ...pageMeasures.map(([measure, what]) =>
        compare(`${what}, access withheld`, costs, measure, withheld, unheard, 1.02),
      ),
    ];
  } finally {
    await Promise.all(subjects.map(({ running }) => running.close()));
  }
}

function compare(
  what: string,
  costs: Costs,
  measure: keyof PageCost,
  subject: Subject,
  others: Others,
  reach: number,
): Row {
  const valuesOf = (of: Subject): number[] => (costs.get(of) ?? []).map((cost) => cost[measure]);
  const [baseline, ...rest] = Object.entries(others).map(([name, other]) => ({
    name,
    value: median(valuesOf(other)),
    // Each round is compared with itself, since the machine's speed drifts from one round to the next.
    ratio: median(valuesOf(subject).map((value, round) => value / (valuesOf(other)[round] ?? NaN))),
  }));
  if (!baseline) throw new Error(`${what} has no baseline.`);
  return {
    what,
    ours: `${median(valuesOf(subject)).toFixed(0)} ms`,
    baseline: `${baseline.value.toFixed(0)} ms (${baseline.name})`,
    result: [times(baseline.ratio), ...rest.map(({ name, ratio }) => `${times(ratio)} ${name}`)].join('; '),
    reach: `at most ${reach} times`,
    holds: baseline.ratio <= reach,
  };
}

/** Whether a request costs the extension more on a larger page, or with many tabs open. */
export async function benchmarkScaling(origin: string): Promise<Row[]> {
  const subject = await openSubject();

  async function perRequest(requests: number, rounds: number): Promise<number> {
    const costs = (await takeTurns([subject], origin, requests, rounds)).get(subject) ?? [];
    return (median(costs.map(({ extensionCpu }) => extensionCpu)) * 1000) / requests;
  }

  try {
    await perRequest(300, warmUpRounds);
    const small = await perRequest(300, 9);
    const large = await perRequest(3000, 3);
    for (let tab = 1; tab < 100; tab++) await (await subject.running.browser.newPage()).goto(`${origin}/?requests=4`);
    await subject.page.bringToFront();
    await perRequest(300, warmUpRounds);
    const crowded = await perRequest(300, 9);

    const rows = { 'page of 3,000 requests': large, 'with 100 tabs open': crowded };
    return Object.entries(rows).map(([what, cost]) => ({
      what: `The extension's CPU, ${what}`,
      ours: `${cost.toFixed(0)} µs a request`,
      baseline: `${small.toFixed(0)} µs (300 requests, one tab)`,
      result: times(cost / small),
      reach: 'no more a request',
      holds: cost <= small,
    }));
  } finally {
    await subject.running.close();
  }
}

async function takeTurns(subjects: Subject[], origin: string, requests: number, rounds: number): Promise<Costs> {
  const costs: Costs = new Map(subjects.map((subject) => [subject, []]));
  for (let round = 0; round < rounds; round++) {
    for (const subject of subjects) costs.get(subject)?.push(await measurePage(subject, origin, requests));
  }
  return costs;
}

const times = (ratio: number): string => `${ratio.toFixed(2)} times`;
