import { withOwnQuery, withoutOwnQuery } from '../../http/addresses.js';
import { splitList } from '../../http/headers.js';
import { isRedirect, isSuccess } from '../../http/responses.js';
import { groupBy, largestGroup } from '../../text/collections.js';
import { messageOf } from '../../text/input-error.js';
import { compareBodies } from '../compare/compare-bodies.js';
import { compileIgnore } from '../compare/ignore.js';
import { profileServers } from '../compare/profile-servers.js';
import { acceptOf } from '../files/browser-rules.js';
import type { SurveyOptions } from '../options.js';
import { Requester } from '../sample/requester.js';
import { SampleLog } from '../sample/sample-log.js';
import { isDirect, type Sample, spansTick } from '../sample/sample.js';
import type { BrowserAnswer, SurveyReport } from '../types.js';
import { browserHeaderNames, type ComparedBrowser, todaysBrowsers } from './todays-browsers.js';

/** On a round robin of three, each browser then meets each server three times. */
const rounds = 9;

/** Requests a page as each of today's browsers, and reports which of them get which page. */
export async function compareBrowsers(options: SurveyOptions): Promise<SurveyReport> {
  const { url, rules = [], signal, addresses = [], conceal = String, onProgress } = options;
  const ignore = compileIgnore(options.ignore);
  const log = new SampleLog(url, rules);
  // A page often repeats its own address, and the query would make every answer another.
  const requester = new Requester({ ...options, conceal: (text) => conceal(withoutOwnQuery(text)) });
  const askedAs = new Map<Sample, ComparedBrowser>();
  const requested = 2 + rounds * todaysBrowsers.length;
  const reportIn = (state: SurveyReport['state']): SurveyReport => ({
    ...{ version: 1, url, state, requested, completed: log.samples.length },
    ...{ servers: [], differences: [], limits: [], browsers: [] },
  });
  const hasCacheAnswered = (): boolean => log.samples.some(({ isHit }) => isHit);

  async function askAs(browser: ComparedBrowser, round: number): Promise<void> {
    // The query is the request's own, so that no cache keeps a phone's page under the address that visitors ask for.
    const wanted = {
      url: () => withOwnQuery(url),
      accept: acceptOf.page,
      part: 'page',
      headers: browser.headers,
    } as const;
    await requester.repeat(wanted, { address: addresses[0] }, hasCacheAnswered() ? 0 : 1, ({ sample, readText }) => {
      log.add(Object.assign(sample, { round }), readText);
      askedAs.set(sample, browser);
      onProgress?.(reportIn('running'));
    });
  }

  // A cache that ignores queries gives itself away at the second, while it holds only a desktop's page.
  await askAs(todaysBrowsers[0], 1);
  await askAs(todaysBrowsers[0], 1);
  if (!requester.hasAnswers && !signal?.aborted) {
    const errors = [{ cause: messageOf(log.samples[0]?.error), count: 2 }];
    const unnamed = { count: 2, share: 1, medianMs: 0, slowestMs: 0, statuses: {}, failures: 2, errors, cached: 0 };
    return { ...reportIn('unreachable'), unnamed };
  }
  for (let round = 0; round < rounds && !hasCacheAnswered(); round++) {
    if (round === rounds >> 1) await requester.pause();
    // In a fixed order, a round robin would always give a browser the same server.
    const start = round % todaysBrowsers.length;
    for (const browser of [...todaysBrowsers.slice(start), ...todaysBrowsers.slice(0, start)]) {
      await askAs(browser, round < rounds >> 1 ? 1 : 2);
    }
  }
  if (signal?.aborted) return reportIn('cancelled');
  if (requester.isRateLimited) return { ...reportIn('rate-limited'), limits: [{ code: 'rate-limited' }] };
  if (hasCacheAnswered()) return { ...reportIn('done'), limits: [{ code: 'all-cached' }] };

  const byBrowser = (samples: Sample[]): Sample[][] =>
    todaysBrowsers.map((browser) => samples.filter((sample) => askedAs.get(sample) === browser));
  // One server's answers leave the differences between servers out altogether. Otherwise each browser meets them all.
  const ofOneServer = [...groupBy(log.samples, ({ server }) => server).values()]
    .filter((samples) => samples.some(({ status }) => isSuccess(status)))
    .map(byBrowser)
    .find((groups) => groups.every((samples) => samples.length > 2 && spansTick(samples)));
  const usual = byBrowser(log.samples).map(usualAnswers);
  const compared = usual.map((samples, index) =>
    samples.filter((sample) => ofOneServer?.[index]?.includes(sample) ?? true),
  );

  // The names are neutral, since the comparison overlooks a server's own name where a page shows it.
  const pages = compared.flatMap((samples, index) =>
    isSuccess(samples[0]?.status) ? [[`#${index}#`, samples] as const] : [],
  );
  const profiles = profileServers(new Map(pages), []);
  const bodies = profiles.length > 1 ? compareBodies(profiles, ignore) : undefined;
  const keys = usual.map(([first], index) => {
    const body = bodies?.keys?.[profiles.findIndex(({ name }) => name === `#${index}#`)];
    return [
      first?.status,
      isRedirect(first?.status) ? first?.headers.get('location')?.replace(/\?.*/s, '') : body,
    ].join();
  });
  const variants = [...new Set(keys)];
  const browsers = todaysBrowsers.map(({ name, headers }, index): BrowserAnswer => {
    const [status, variant] = [usual[index]?.[0]?.status ?? 0, 1 + variants.indexOf(keys[index] ?? '')];
    const excerpts = bodies?.differences[0]?.excerpts?.[`#${index}#`];
    return { name, userAgent: headers['User-Agent'], status, variant, ...(excerpts && { excerpts }) };
  });

  // A browser that is refused loses nothing by getting another's page.
  const hasOwnPage = (index: number, other: number): boolean =>
    keys[index] !== keys[other] && (usual[other]?.[0]?.status ?? 400) < 400;
  const undeclared = todaysBrowsers.some((first, index) =>
    todaysBrowsers.some((second, other) => hasOwnPage(index, other) && mayBeGivenTo(usual[index]?.[0], first, second)),
  );
  const isUnread = profiles.length < pages.length || (bodies !== undefined && bodies.keys === undefined);
  const isChallenged = log.samples.some(
    (sample) => askedAs.get(sample)?.kind !== 'crawler' && sample.challenge !== undefined,
  );
  // A bot filter rightly sees through a program that only claims to be a browser.
  if (isChallenged) return { ...reportIn('done'), limits: [{ code: 'refused', cause: 'challenge' }] };
  return {
    ...reportIn('done'),
    browsers,
    ...(undeclared && { undeclared }),
    limits: isUnread ? [{ code: 'body-varies' }] : [],
  };
}

/** A browser that any server serves is served. A server that fails every browser is a matter for the survey of servers. */
function usualAnswers(samples: Sample[]): Sample[] {
  const direct = samples.filter(isDirect);
  const served = direct.filter(({ status = 0 }) => status < 400);
  return largestGroup(served.length > 0 ? served : direct, ({ status }) => status);
}

/** Whether a shared cache may keep the first browser's answer, and give it to the second. */
function mayBeGivenTo(answer: Sample | undefined, first: ComparedBrowser, second: ComparedBrowser): boolean {
  const control = answer?.headers.get('cache-control') ?? '';
  const lifetime = /s-maxage=(\d+)/i.exec(control)?.[1] ?? /max-age=(\d+)/i.exec(control)?.[1];
  if (!answer || /private|no-store|no-cache/i.test(control) || Number(lifetime) === 0) return false;
  // Without a lifetime, caches choose one for a plain page, and pass on errors and answers that set a cookie.
  const isPlain = (answer.status === 200 || answer.status === 301) && answer.setCookies.length === 0;
  if (lifetime === undefined && !isPlain) return false;

  return splitList(answer.headers.get('vary') ?? '').every((varied) => {
    const name = browserHeaderNames.find((known) => known.toLowerCase() === varied.toLowerCase());
    // Any other header, such as `X-Device`, may be one that the cache itself makes from the agent.
    return name
      ? first.headers[name] === second.headers[name]
      : /^(?:accept.*|cookie|origin|authorization|sec-.*)$/i.test(varied);
  });
}
