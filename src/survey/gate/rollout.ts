import { counted, listedBriefly } from '../../text/words.js';
import { commandReader } from '../report/format-survey.js';
import { SurveyMemory } from '../sample/survey-memory.js';
import type { SurveyReport } from '../types.js';
import { judge } from '../verdict.js';
import { ProgressLines } from './progress-lines.js';
import { RollCall } from './roll-call.js';

const maxPatienceMs = 60_000;
/** How long a server is watched before it counts as steady. One that crashes on its first requests stays up for some seconds. */
const maxWatchMs = 7000;

export interface Standing {
  /** `waiting` has a fault or lacks a server, `watching` has a server that may yet drop out, and `confirming` has passed once. */
  stage: 'waiting' | 'watching' | 'confirming' | 'passed';
  /** The same words for as long as nothing changes. */
  line: string;
  left: string[];
  /** The servers that keep dropping out. */
  unsteady: string[];
}

/** Says from one page's successive surveys whether its deploy is over. */
export class Rollout {
  readonly memory = new SurveyMemory();
  readonly #expected: number | undefined;
  readonly #contains: readonly string[];
  readonly #rollCall: RollCall;
  readonly #lines: ProgressLines;
  #hasFailed = false;
  #lastPassed = false;

  constructor(expected: number | undefined, contains: readonly string[], limitMs: number) {
    // The time limit is the only word that the user gives on how slow a restart is.
    const patienceMs = Math.min(maxPatienceMs, limitMs / 4);
    this.#expected = expected;
    this.#contains = contains;
    this.#rollCall = new RollCall(patienceMs, Math.min(maxWatchMs, limitMs / 3));
    this.#lines = new ProgressLines(contains);
  }

  /** The next round then searches for no server. It would spend every request on one that is just restarting. */
  get knowsAllServers(): boolean {
    return this.#expected !== undefined && this.#rollCall.knowsWell(this.#expected);
  }

  /** `now` is the time since the wait began. */
  add(report: SurveyReport, now: number): Standing {
    const roll = this.#rollCall.take(report, now, (server) => this.memory.releaseOf(server));
    // The user's count says better than any guess whether all are there.
    const isCounted = this.#expected !== undefined;
    const awaited = isCounted ? [] : roll.awaited;
    const left = isCounted ? [...roll.left, ...roll.awaited] : roll.left;
    const { unsteady } = roll;
    const standing = (stage: Standing['stage'], line: string): Standing => ({
      ...{ stage, left, unsteady },
      line: unsteady.length > 0 ? `${line.replace(/\.$/, '')}; ${listedBriefly(unsteady)} kept dropping out` : line,
    });
    const judgement = judge(report, commandReader);

    if (judgement.exitStatus !== 0) {
      this.#hasFailed = true;
      // A limiter may never allow two rounds in a row, and its refusal says nothing against the farm.
      if (report.state !== 'rate-limited') this.#lastPassed = false;
      return standing('waiting', this.#lines.forFault(report, judgement, roll.awaited));
    }

    // One round can miss a small canary, or take a server that restarts in its midst for one whose page varies.
    const stage = roll.isWatching ? 'watching' : this.#lastPassed ? 'passed' : 'confirming';
    this.#lastPassed = awaited.length === 0;
    const line = this.#lines.forAgreement(report, awaited);
    if (awaited.length > 0) return standing('waiting', line);
    if (roll.awaitsUnknown && !isCounted) {
      return standing('waiting', `${line}; waiting for a further server, which failed at the start`);
    }
    if (!this.#hasFailed && this.#contains.length === 0) {
      return standing(stage, `${line}, as they would on the old build (--contains TEXT tells the builds apart)`);
    }
    return standing(stage, left.length > 0 ? `${line}; ${counted(left.length, 'other')} left` : line);
  }
}
