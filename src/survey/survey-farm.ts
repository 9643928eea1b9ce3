import { InputError } from '../input-error.js';
import { concurrency, defaultCount, maxCount, tickMs } from './bounds.js';
import { buildReport } from './build-report.js';
import { SampleLog } from './sample.js';
import { takeSample } from './take-sample.js';
import type { SurveyOptions, SurveyReport, SurveyState } from './types.js';

/** Timers may fire a little early. */
const pauseMs = tickMs + 50;

/** Requests an address `count` times, a few at once, and reports who answered and where they disagree. */
export async function surveyFarm(options: SurveyOptions): Promise<SurveyReport> {
  const { url, count = defaultCount, rules = [], signal, send, onProgress } = options;
  if (!Number.isInteger(count) || count < 1 || count > maxCount) {
    throw new InputError(`the count must be a whole number from 1 to ${maxCount}`);
  }

  const log = new SampleLog();
  const statuses = new Set<number>();
  let started = 0;

  function stopReason(): SurveyState | undefined {
    if (signal?.aborted) return 'cancelled';
    if (statuses.has(429)) return 'rate-limited';
    const hasTriedEnough = log.samples.length >= Math.min(concurrency, count);
    return hasTriedEnough && statuses.size === 0 ? 'unreachable' : undefined;
  }

  async function work(total: number): Promise<void> {
    while (started < total && !stopReason()) {
      started++;
      const sample = await takeSample({ url, rules, send, signal, onStatus: (status) => statuses.add(status) });
      if (!sample) return;
      log.add(sample);
      onProgress?.(buildReport(url, count, 'running', log));
    }
  }

  async function requestUpTo(total: number): Promise<void> {
    await Promise.all(Array.from({ length: concurrency }, () => work(total)));
  }

  const half = Math.ceil(count / 2);
  // The first few finish before more start, so that a dead address costs one time limit.
  await requestUpTo(Math.min(concurrency, half));
  await requestUpTo(half);
  // A fast survey fits in one second, in which a clock or an uptime looks steady on each server.
  if (started < count && statuses.size > 0 && !stopReason()) await pause(signal);
  await requestUpTo(count);
  return buildReport(url, count, stopReason() ?? 'done', log);
}

function pause(signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, pauseMs);
    signal?.addEventListener('abort', end);
  });
}
