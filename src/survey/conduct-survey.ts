import { InputError } from '../text/input-error.js';
import { concurrency, defaultCount, maxCount } from './bounds.js';
import { assess, type Assessment, type Plan } from './compare/build-report.js';
import { compileIgnore } from './compare/ignore.js';
import { acceptOf } from './files/browser-rules.js';
import { surveyFiles } from './files/survey-files.js';
import type { Steering, SurveyOptions } from './options.js';
import { withAliases } from './report/with-aliases.js';
import { countNeeded } from './sample/count-needed.js';
import { withServers } from './sample/identify-servers.js';
import { Requester } from './sample/requester.js';
import { SampleLog } from './sample/sample-log.js';
import type { Wanted } from './sample/take-sample.js';
import { type Resend, testAffinity } from './sample/test-affinity.js';
import type { Demands, ReportWithPins, SurveyState } from './types.js';

/** Requests an address many times, a few at once, and reports who answered and where they disagree. */
export async function conductSurvey(options: SurveyOptions): Promise<ReportWithPins> {
  const { url, count = defaultCount, rules = [], signal, onProgress, aliases, memory } = options;
  if (!Number.isInteger(count) || count < 1 || count > maxCount) {
    throw new InputError(`the count must be a whole number from 1 to ${maxCount}`);
  }
  if (!URL.canParse(url)) throw new InputError('the address to survey is not a URL');
  const addresses = [...new Set(options.addresses)];
  const plan: Plan = {
    ...options,
    count,
    addresses,
    ignore: compileIgnore(options.ignore),
    demands: demandsOf(options),
  };

  const log = new SampleLog(url, rules);
  const requester = new Requester(options, memory?.pace);
  const page: Wanted = { url: () => url, accept: acceptOf.page, part: 'page' };
  const firstRound = Math.min(Math.max(concurrency, addresses.length), count);
  let started = 0;
  let turn = 0;
  const rounds: number[] = [];

  function stopReason(): SurveyState | undefined {
    if (signal?.aborted) return 'cancelled';
    if (requester.isRateLimited) return 'rate-limited';
    const wasTried = (address: string): boolean => log.samples.some((sample) => sample.address === address);
    const hasTriedEnough = log.samples.length >= firstRound && addresses.slice(0, count).every(wasTried);
    return hasTriedEnough && !requester.hasAnswers ? 'unreachable' : undefined;
  }

  /** Each address in turn. One that stays silent is dropped, since each request to it costs the whole time limit. */
  function nextSteering(): Steering {
    const isSilent = (address: string): boolean => {
      const own = log.samples.filter((sample) => sample.address === address);
      return own.length > 1 && own.every(({ error, status }) => error === 'timeout' && status === undefined);
    };
    const live = addresses.filter((address) => !isSilent(address));
    const address = live[turn++ % live.length] ?? addresses[0];
    return address === undefined ? {} : { address };
  }

  function showProgress(more?: Partial<ReportWithPins>): void {
    onProgress?.(withAliases({ ...assess(plan, 'running', log.samples).report, ...more }, aliases));
  }

  async function requestUpTo(total: number, round: number): Promise<void> {
    const next = (): Steering | undefined => {
      if (started >= total || stopReason()) return undefined;
      started++;
      return nextSteering();
    };
    await requester.run(page, next, ({ sample, readText }) => {
      log.add({ ...sample, round }, readText);
      showProgress();
    });
    rounds.push(log.samples.length);
  }

  /** Goes on until every server has come up often enough, and luck can explain nothing that differs. */
  async function sampleUntilSure(): Promise<Assessment> {
    const sought = options.knowsAllServers ? undefined : options.expected;
    for (;;) {
      const canGoOn = options.count === undefined && started < maxCount && !stopReason();
      const { grouping } = assess(plan, 'running', log.samples);
      const samples = withServers(log.samples, grouping);
      const needed = canGoOn
        ? Math.max(countNeeded(samples, rounds, sought), Math.min(4 * addresses.length, maxCount))
        : 0;
      if (needed > started) {
        plan.count = needed;
      } else {
        const assessment = assess(plan, stopReason() ?? 'done', log.samples);
        if (!canGoOn || !assessment.isUnsure) return assessment;
        plan.count = Math.min(2 * started, maxCount);
        await requester.pause();
      }
      await requestUpTo(plan.count, 2);
    }
  }

  const half = Math.ceil(count / 2);
  // The first few finish before more start, so that a dead address costs one time limit.
  await requestUpTo(Math.min(firstRound, half), 1);
  await requestUpTo(half, 1);
  // A fast survey fits in one second, in which a clock or an uptime looks steady on each server.
  if (started < count && requester.hasAnswers && !stopReason()) await requester.pause();
  await requestUpTo(count, 2);
  const sampled = await sampleUntilSure();

  const earlier = memory?.add(log.samples, requester.isRateLimited || started >= maxCount) ?? [];
  const assessAll = (changes?: Partial<Plan>): Assessment =>
    assess({ ...plan, ...changes }, sampled.report.state, [...earlier, ...log.samples]);
  const assessment = earlier.length > 0 ? assessAll() : sampled;
  const report = await surveyFiles(assessment, {
    ...{ options, requester, ignore: plan.ignore },
    assessWith: (ignore) => assessAll({ ignore }),
    onProgress: showProgress,
  });

  if (options.sticky && !stopReason()) {
    const repeat: Resend = (steering, times, onAnswer) =>
      requester.repeat(page, steering, times, ({ sample }) => {
        log.name(sample);
        onAnswer(sample);
      });
    const isPerAddress = addresses.length > 0;
    report.affinity = await testAffinity(log.samples, isPerAddress, repeat, (affinity) => showProgress({ affinity }));
  }
  const state = stopReason() ?? 'done';
  if (state === 'rate-limited' && report.state !== state) report.limits.unshift({ code: state });
  return withAliases({ ...report, state }, aliases);
}

function demandsOf({ count, expected, contains = [], memory }: SurveyOptions): Demands | undefined {
  const mustTell = expected !== undefined || contains.length > 0 || memory !== undefined;
  const demands = { ...(count && { count }), ...(expected && { expected }), ...(mustTell && { mustTell }) };
  return Object.keys(demands).length > 0 ? demands : undefined;
}
