import { configureInChrome } from '../browsers/configure-in-chrome.js';
import type { Launch } from '../browsers/launch.js';
import type { Baselines } from './baselines.js';
import { measurePage, openSubject, type PageCost, type Subject } from './page-cost.js';
import { median, type Row } from './row.js';

/** A browser to measure. `site` is the kind of site that it loads, where that is not the same for all. */
interface Contender extends Launch {
  site?: string;
  withholdsAccess?: true;
}

/** Each browser's costs, round by round, under the words that name it in a row. */
type Costs = Record<string, PageCost[]>;

const ours = 'Response Origin';
const oneListener = 'one empty listener';
const sameEvents = 'empty listeners for the same events';
const warmUpRounds = 4;
/** Two launches of the same extension differ by up to a tenth in all their rounds, so more rounds of one do not help. */
const launches = Number(process.env.LAUNCHES ?? 7);
/** Of each launch. Fewer give a quick look, at the price of noisier figures. */
const rounds = Number(process.env.ROUNDS ?? 3);
const pageMeasures = [
  ['load', 'Load time'],
  ['browserCpu', "The whole browser's CPU"],
] as const;
const scalingCases = [
  ['large', 'page of 3,000 requests'],
  ['crowded', 'with 100 tabs open'],
] as const;

/** What a page of 300 requests costs with the extension, and what Chromium charges any extension that listens. */
export async function benchmarkCpu(origin: string, baselines: Baselines): Promise<Row[]> {
  const listeners = { [ours]: {}, [oneListener]: { extension: baselines.emptyListener } };
  const [none, idle, withheld] = ['no extension', 'the permission with no listener', 'withheld'];
  const { www = {} } = await measure(origin, ['www'], {
    ...listeners,
    [sameEvents]: { extension: baselines.farmListener },
    [withheld]: { withholdsAccess: true },
    [idle]: { extension: baselines.noListener, withholdsAccess: true },
    [none]: { withoutExtension: true },
  });
  const { cacheable = {} } = await measure(origin, ['cacheable'], {
    ...listeners,
    [sameEvents]: { extension: baselines.cacheListener },
  });

  const both = [sameEvents, oneListener];
  return [
    compare("The extension's CPU, page of 300 requests", www, both, 1.3),
    compare("The extension's CPU, where those responses may be cached", cacheable, both, 1.3),
    ...pageMeasures.map(([cost, what]) => compare(`${what}, that page`, www, [...both, none], 1.03, cost)),
    ...pageMeasures.map(([cost, what]) => compare(`${what}, access withheld`, www, [none, idle], 1.02, cost, withheld)),
  ];
}

/** What most of a day's browsing costs: a page of 300 requests that names no server. */
export async function benchmarkOffFarm(origin: string, baselines: Baselines): Promise<Row[]> {
  const [pagesOnly, everyResponse] = ['empty listeners for pages alone', 'those, and one for every response'];
  const { plain = {} } = await measure(origin, ['plain'], {
    [ours]: {},
    [pagesOnly]: { extension: baselines.pageListener },
    [everyResponse]: { extension: baselines.responseListener },
  });
  return pageMeasures.map(([cost, what]) =>
    compare(`${what}, on no farm`, plain, [pagesOnly, everyResponse], 1.08, cost),
  );
}

/** What a page of 300 calls costs on a farm, as with htmx. */
export async function benchmarkCalls(origin: string, baselines: Baselines): Promise<Row[]> {
  const sameHeaders = "those, asking for the calls' headers too";
  const { html = {} } = await measure(origin, ['html'], {
    [ours]: {},
    [sameEvents]: { extension: baselines.farmListener },
    [sameHeaders]: { extension: baselines.callHeaderListener },
  });
  return [
    compare("The extension's CPU, 300 calls that return HTML", html, [sameEvents, sameHeaders], 1.3),
    ...pageMeasures.map(([cost, what]) => compare(`${what}, that page`, html, [sameEvents], 1.03, cost)),
  ];
}

/** Whether a call costs more where each one meets a new server, as it can behind a serverless platform. */
export async function benchmarkChurn(origin: string): Promise<Row[]> {
  const steady = 'four servers';
  const { churn = {} } = await measure(origin, ['churn'], { [ours]: {}, [steady]: { site: 'json' } });
  return [compare("The extension's CPU, 300 calls that each meet a new server", churn, [steady], 1.2)];
}

/** The same for a user with a session, whose calls are heard with their cookies. */
export async function benchmarkSessions(origin: string, baselines: Baselines): Promise<Row[]> {
  const { session = {} } = await measure(origin, ['session'], {
    [ours]: {},
    [sameEvents]: { extension: baselines.sessionListener },
  });
  return [compare("The extension's CPU, 300 calls with a session", session, [sameEvents], 1.3)];
}

/** Has the browsers take turns on each kind of site, and gives the costs by site. */
async function measure(
  origin: string,
  sites: string[],
  contenders: Record<string, Contender>,
): Promise<Record<string, Costs>> {
  const bySite: Record<string, Costs> = {};
  for (let launch = 0; launch < launches; launch++) {
    const subjects: (Contender & { name: string; subject: Subject })[] = [];
    try {
      for (const [name, contender] of Object.entries(contenders)) {
        const subject = await openSubject(contender);
        subjects.push({ ...contender, name, subject });
        if (contender.withholdsAccess) await configureInChrome(subject.running, { hostAccess: 'ON_CLICK' });
      }
      // All sites warm up first, so that a later one does not have the better compiled code.
      for (const isWarm of [false, true]) {
        for (const site of sites.flatMap((one) => Array<string>(isWarm ? rounds : warmUpRounds).fill(one))) {
          for (const { name, subject, site: own = site } of subjects) {
            const cost = await measurePage(subject, origin.replace('www.', `${own}.`), 300);
            if (isWarm) ((bySite[site] ??= {})[name] ??= []).push(cost);
          }
        }
      }
    } finally {
      await Promise.all(subjects.map(({ subject }) => subject.running.close()));
    }
  }
  return bySite;
}

/** The first of `others` is the row's baseline, and the rest explain its result. */
function compare(
  what: string,
  costs: Costs,
  others: string[],
  reach: number,
  kind: keyof PageCost = 'extensionCpu',
  subject = ours,
): Row {
  const valuesOf = (name: string): number[] => (costs[name] ?? []).map((cost) => cost[kind]);
  const [baseline, ...rest] = others.map((name) => ({
    name,
    value: median(valuesOf(name)),
    // Each round is compared with itself, since the machine's speed drifts from one round to the next.
    ratio: median(valuesOf(subject).map((value, round) => value / (valuesOf(name)[round] ?? NaN))),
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
  const [alone, crowded] = [await openSubject(), await openSubject()];
  const perRequest = async (subject: Subject, requests: number): Promise<number> =>
    ((await measurePage(subject, origin, requests)).extensionCpu * 1000) / requests;
  async function warmBoth(): Promise<void> {
    for (const subject of [alone, crowded]) await perRequest(subject, 300);
  }

  try {
    for (let tab = 1; tab < 100; tab++) await (await crowded.running.browser.newPage()).goto(`${origin}/?requests=4`);
    await crowded.page.bringToFront();
    for (let round = 0; round < warmUpRounds; round++) await warmBoth();
    const measured: Record<'small' | 'large' | 'crowded', number>[] = [];
    while (measured.length < 7) {
      const large = await perRequest(alone, 3000);
      // The other browser's background may have gone idle and lost its compiled code meanwhile.
      await warmBoth();
      measured.push({ large, small: await perRequest(alone, 300), crowded: await perRequest(crowded, 300) });
    }

    return scalingCases.map(([name, what]) => {
      const ratio = median(measured.map((round) => round[name] / round.small));
      return {
        what: `The extension's CPU, ${what}`,
        ours: `${median(measured.map((round) => round[name])).toFixed(0)} µs a request`,
        baseline: `${median(measured.map(({ small }) => small)).toFixed(0)} µs (300 requests, one tab)`,
        result: times(ratio),
        reach: 'no more a request',
        holds: ratio <= 1,
      };
    });
  } finally {
    await Promise.all([alone, crowded].map(({ running }) => running.close()));
  }
}

const times = (ratio: number): string => `${ratio.toFixed(2)} times`;
