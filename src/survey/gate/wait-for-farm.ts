import { sleep } from '../bounds.js';
import type { SurveyOptions } from '../options.js';
import type { SurveyReport, Wait } from '../types.js';
import { Rollout, type Standing } from './rollout.js';
import { InputError } from '../../text/input-error.js';
import { quote } from '../../text/printable.js';

/** One survey of one page. */
export type Round<Report> = (round: Pick<SurveyOptions, 'signal' | 'memory' | 'knowsAllServers'>) => Promise<Report>;

export interface Change {
  url: string;
  /** Such as "2 of 3 on 7.2.0; waiting for web-03". */
  line: string;
  elapsedMs: number;
}

export interface WaitOptions {
  limitMs: number;
  expected?: number;
  contains: readonly string[];
  signal?: AbortSignal;
  onChange?: (change: Change) => void;
}

interface WatchedPage<Report> {
  survey: Round<Report>;
  rollout: Rollout;
  rounds: number;
  report?: Report;
  standing?: Standing;
}

const pauseMs = 1500;
/** A server that is down for three seconds must miss a whole round. */
const watchingPauseMs = 500;
const maxPauseMs = 30_000;

/** Surveys the pages in turn until all pass in the same round, and gives each one's last whole report. */
export async function waitForFarm<Report extends SurveyReport>(
  surveys: readonly Round<Report>[],
  { limitMs, expected, contains, signal, onChange }: WaitOptions,
): Promise<(Report & { passed: boolean; wait: Wait })[]> {
  const startedAt = performance.now();
  const elapsed = (): number => Math.round(performance.now() - startedAt);
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), limitMs);
  const stop = signal ? AbortSignal.any([signal, limit.signal]) : limit.signal;
  const pages = surveys.map((survey): WatchedPage<Report> => ({
    survey,
    rollout: new Rollout(expected, contains, limitMs),
    rounds: 0,
  }));
  const allAre = (...stages: Standing['stage'][]): boolean =>
    pages.every(({ standing }) => standing && stages.includes(standing.stage));

  async function takeRound(page: WatchedPage<Report>): Promise<void> {
    const { memory, knowsAllServers } = page.rollout;
    const report = await page.survey({ signal: stop, memory, knowsAllServers });
    if (report.state === 'cancelled') return void (page.report ??= report);
    const standing = page.rollout.add(report, elapsed());
    if (standing.line !== page.standing?.line)
      onChange?.({ url: report.url, line: standing.line, elapsedMs: elapsed() });
    Object.assign(page, { report, standing, rounds: page.rounds + 1 });
  }

  try {
    for (let pause = pauseMs; ;) {
      // Side by side, the surveys would take turns at a round robin, and each would see only some of its servers.
      for (const page of pages) await takeRound(page);
      if (stop.aborted || allAre('passed')) break;
      const wasLimited = pages.some(({ report }) => report?.state === 'rate-limited');
      if (wasLimited) pause = Math.min(maxPauseMs, limitMs / 4, 2 * pause);
      else if (!allAre('confirming', 'passed')) pause = Math.max(pauseMs, pause / 2);
      if (pause > pauseMs || !allAre('watching', 'confirming', 'passed')) await sleep(pause, stop);
      else if (!allAre('confirming', 'passed')) await sleep(watchingPauseMs, stop);
    }
  } finally {
    clearTimeout(timer);
  }

  const end = signal?.aborted ? 'cancelled' : 'time-limit';
  return pages.flatMap(({ report, rounds, standing = unfinished }) => {
    const { stage, left, unsteady } = standing;
    const passed = stage === 'passed';
    const line =
      stage === 'confirming' || (stage === 'watching' && unsteady.length === 0)
        ? `${standing.line}, but too briefly to confirm it`
        : standing.line;
    const wait: Wait = {
      end: passed ? 'passed' : end,
      rounds,
      elapsedMs: elapsed(),
      line,
      ...(left.length > 0 && { left }),
      ...(unsteady.length > 0 && { unsteady }),
    };
    return report ? [{ ...report, passed, wait }] : [];
  });
}

const unfinished: Standing = { stage: 'waiting', line: 'no round was finished', left: [], unsteady: [] };

const maxMs = 24 * 3_600_000;

/** Reads a number of milliseconds, or a text such as `90s`, `5m` or `1h30m`. A text must have its unit. */
export function parseWait(given: string | number): number {
  const [, hours = 0, minutes = 0, seconds = 0] = /^(?:([\d.]+)h)?(?:([\d.]+)m)?(?:([\d.]+)s)?$/.exec(`${given}`) ?? [];
  const ms = typeof given === 'number' ? given : ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
  if (ms >= 1000 && ms <= maxMs) return ms;
  throw new InputError(`--wait takes a time from 1s to 24h, such as 90s or 5m, not ${quote(`${given}`)}`);
}

/** As a stopwatch shows it. */
export function formatElapsed(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  return `${Math.floor(seconds / 60)}:${`${seconds % 60}`.padStart(2, '0')}`;
}
