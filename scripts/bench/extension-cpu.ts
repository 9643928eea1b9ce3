import { configureInChrome } from '../browsers/configure-in-chrome.js';
import { measurePage, openSubject, type PageCost, type Subject } from './page-cost.js';
import { median, type Row } from './row.js';

type Costs = Map<Subject, PageCost[]>;

const warmUpRounds = 4;
const pageMeasures = { load: 'Load time', browserCpu: "The whole browser's CPU" } as const;

/** What a page of 300 requests costs with the extension, with an empty listener, with access withheld, and with neither. */
export async function benchmarkCpu(origin: string, baselineExtension: string): Promise<Row[]> {
  const [ours, empty] = [await openSubject(), await openSubject({ extension: baselineExtension })];
  const [withheld, none] = [await openSubject(), await openSubject({ withoutExtension: true })];
  const subjects = [ours, empty, withheld, none];
  try {
    await configureInChrome(withheld.running, { hostAccess: 'ON_CLICK' });
    await takeTurns(subjects, origin, 300, warmUpRounds);
    const costs = await takeTurns(subjects, origin, 300, 21);

    const cacheableOrigin = origin.replace('www.', 'cacheable.');
    const ofCacheable = await takeTurns([ours, empty], cacheableOrigin, 300, 9);

    function row(
      what: string,
      measure: keyof PageCost,
      subject: Subject,
      baseline: Subject,
      reach: number,
      measured = costs,
    ): Row {
      const valuesOf = (of: Subject): number[] => (measured.get(of) ?? []).map((cost) => cost[measure]);
      // Each round is compared with itself, since the machine's speed drifts from one round to the next.
      const ratioTo = (other: Subject): number =>
        median(valuesOf(subject).map((value, round) => value / (valuesOf(other)[round] ?? NaN)));
      const toNone = baseline !== none && measure !== 'extensionCpu' ? `; ${times(ratioTo(none))} no extension` : '';
      return {
        what,
        ours: `${median(valuesOf(subject)).toFixed(0)} ms`,
        baseline: `${median(valuesOf(baseline)).toFixed(0)} ms (${baseline === none ? 'no extension' : 'empty listener'})`,
        result: times(ratioTo(baseline)) + toNone,
        reach: `at most ${reach} times`,
        holds: ratioTo(baseline) <= reach,
      };
    }

    const measures = ['load', 'browserCpu'] as const;
    return [
      row("The extension's CPU, page of 300 requests", 'extensionCpu', ours, empty, 1.2),
      row("The extension's CPU, where those responses may be cached", 'extensionCpu', ours, empty, 1.2, ofCacheable),
      ...measures.map((measure) => row(`${pageMeasures[measure]}, that page`, measure, ours, empty, 1.03)),
      ...measures.map((measure) => row(`${pageMeasures[measure]}, access withheld`, measure, withheld, none, 1.02)),
    ];
  } finally {
    await Promise.all(subjects.map(({ running }) => running.close()));
  }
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
