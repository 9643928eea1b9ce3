import { InputError } from '../text/input-error.js';
import { concurrency, defaultCount, maxBodyBytes, maxCount, sleep, tickMs } from './bounds.js';
import { assess, type Assessment } from './compare/build-report.js';
import { compileIgnore, type Ignore } from './compare/ignore.js';
import { checkFiles, type CheckMeans } from './files/check-files.js';
import type { FileMeans } from './files/file-asker.js';
import { findIdleHashes } from './files/find-idle-hashes.js';
import { withAliases } from './report/with-aliases.js';
import { countNeeded } from './sample/count-needed.js';
import { withServers } from './sample/identify-servers.js';
import { SampleLog } from './sample/sample-log.js';
import { takeSample } from './sample/take-sample.js';
import { type Resend, testAffinity } from './sample/test-affinity.js';
import type { SurveyOptions } from './options.js';
import type { ReportWithPins, SurveyState } from './types.js';

/** Timers may fire a little early. */
const pauseMs = tickMs + 50;

/** Requests an address many times, a few at once, and reports who answered and where they disagree. */
export async function conductSurvey(options: SurveyOptions): Promise<ReportWithPins> {
  const { url, count = defaultCount, rules = [], signal, onProgress, aliases, expected } = options;
  if (!Number.isInteger(count) || count < 1 || count > maxCount) {
    throw new InputError(`the count must be a whole number from 1 to ${maxCount}`);
  }
  if (!URL.canParse(url)) throw new InputError('the address to survey is not a URL');
  const addresses = [...new Set(options.addresses)];
  const plan = { ...options, count, addresses, ignore: compileIgnore(options.ignore) };

  const log = new SampleLog(url, rules);
  const statuses = new Set<number>();
  const probe = { ...options, onStatus: (status: number) => statuses.add(status) };
  const firstRound = Math.min(Math.max(concurrency, addresses.length), count);
  let started = 0;
  let turn = 0;
  const rounds: number[] = [];

  const buffers = Array.from({ length: concurrency }, () => new Uint8Array(maxBodyBytes));
  const inParallel = (work: (buffer: Uint8Array<ArrayBuffer>) => Promise<void>): Promise<unknown> =>
    Promise.all(buffers.map(work));

  function stopReason(): SurveyState | undefined {
    if (signal?.aborted) return 'cancelled';
    if (statuses.has(429)) return 'rate-limited';
    const wasTried = (address: string): boolean => log.samples.some((sample) => sample.address === address);
    const hasTriedEnough = log.samples.length >= firstRound && addresses.slice(0, count).every(wasTried);
    return hasTriedEnough && statuses.size === 0 ? 'unreachable' : undefined;
  }

  /** Each address in turn. One that stays silent is dropped, since each request to it costs the whole time limit. */
  function nextAddress(): string | undefined {
    const isSilent = (address: string): boolean => {
      const own = log.samples.filter((sample) => sample.address === address);
      return own.length > 1 && own.every(({ error, status }) => error === 'timeout' && status === undefined);
    };
    const live = addresses.filter((address) => !isSilent(address));
    return live[turn++ % live.length] ?? addresses[0];
  }

  function showProgress(more?: Partial<ReportWithPins>): void {
    onProgress?.(withAliases({ ...assess(plan, 'running', log.samples).report, ...more }, aliases));
  }

  async function requestUpTo(total: number, round: number): Promise<void> {
    await inParallel(async (buffer) => {
      while (started < total && !stopReason()) {
        started++;
        const address = nextAddress();
        const taken = await takeSample(probe, address === undefined ? {} : { address }, buffer);
        if (!taken) return;
        log.add({ ...taken.sample, round }, taken.readText);
        showProgress();
      }
    });
    rounds.push(log.samples.length);
  }

  const request: FileMeans['request'] = (address, steering, times, onTaken) => {
    let sent = 0;
    return inParallel(async (buffer) => {
      while (sent++ < times && !stopReason()) {
        const taken = await takeSample({ ...probe, url: address, contains: [] }, steering, buffer);
        if (!taken) return;
        await onTaken(taken);
      }
    });
  };
  const repeat: Resend = (steering, times, onAnswer) =>
    request(url, steering, times, ({ sample }) => {
      log.name(sample);
      onAnswer(sample);
    });

  /** Goes on until every server has come up often enough, and luck can explain nothing that differs. */
  async function sampleUntilSure(): Promise<Assessment> {
    for (;;) {
      const canGoOn = options.count === undefined && started < maxCount && !stopReason();
      const { grouping } = assess(plan, 'running', log.samples);
      const samples = withServers(log.samples, grouping);
      const needed = canGoOn
        ? Math.max(countNeeded(samples, rounds, expected), Math.min(4 * addresses.length, maxCount))
        : 0;
      if (needed > started) {
        plan.count = needed;
      } else {
        const assessment = assess(plan, stopReason() ?? 'done', log.samples);
        if (!canGoOn || !assessment.isUnsure) return assessment;
        plan.count = Math.min(2 * started, maxCount);
        await sleep(pauseMs, signal);
      }
      await requestUpTo(plan.count, 2);
    }
  }

  const fileMeans: CheckMeans = {
    rules,
    request,
    ignore: plan.ignore,
    mayRequest: options.mayRequest,
    isStopped: () => stopReason() !== undefined,
    pause: () => sleep(pauseMs, signal),
    onProgress: (filesChecked) => showProgress({ filesChecked }),
  };

  /** Compares again without the hashes that lead to the same file. If they were all that differed, that is minor. */
  async function withoutIdleHashes(first: Assessment): Promise<Assessment> {
    const hashes = await findIdleHashes(first, fileMeans);
    if (hashes.length === 0) return first;
    const ignore: Ignore = (text) => hashes.reduce((rest, hash) => rest.replaceAll(hash, ''), plan.ignore(text));
    const { report, ...second } = assess({ ...plan, ignore }, first.report.state, log.samples);
    const excused = first.report.differences
      .filter(({ field }) => field === 'body' && !report.differences.some((other) => other.field === field))
      .map(({ field, values, excerpts }) => ({ field, values, excerpts, odd: [] }));
    const minor = [...excused, ...(report.minor ?? [])];
    return { ...second, report: { ...report, ...(minor.length > 0 && { minor }) } };
  }

  const half = Math.ceil(count / 2);
  // The first few finish before more start, so that a dead address costs one time limit.
  await requestUpTo(Math.min(firstRound, half), 1);
  await requestUpTo(half, 1);
  // A fast survey fits in one second, in which a clock or an uptime looks steady on each server.
  if (started < count && statuses.size > 0 && !stopReason()) await sleep(pauseMs, signal);
  await requestUpTo(count, 2);
  const sampled = await sampleUntilSure();
  // With a count and without `assets`, the user has asked for so many requests and no others.
  const assessment = options.assets || options.count === undefined ? await withoutIdleHashes(sampled) : sampled;
  let { report } = assessment;
  if (options.assets && !stopReason()) {
    const { limits, ...files } = await checkFiles(assessment, fileMeans);
    report = { ...report, ...files, limits: [...report.limits, ...limits] };
  }
  if (options.sticky && !stopReason()) {
    const isPerAddress = addresses.length > 0;
    report.affinity = await testAffinity(log.samples, isPerAddress, repeat, (affinity) => showProgress({ affinity }));
  }
  const state = stopReason() ?? 'done';
  if (state === 'rate-limited' && report.state !== state) report.limits.unshift({ code: state });
  return withAliases({ ...report, state }, aliases);
}
