import { counted } from '../../text/words.js';
import { commandReader } from '../report/format-survey.js';
import type { SurveyReport } from '../types.js';
import { type Demands, judge } from '../verdict.js';
import { ProgressLines } from './progress-lines.js';
import { RollCall } from './roll-call.js';

const maxPatienceMs = 60_000;
/** How long a farm is watched in which nothing has happened, and of which the user did not say what it should hold. */
const maxWatchMs = 5000;

export interface Standing {
  /** `confirming` has passed once, and `waiting` has not or may yet change. */
  stage: 'waiting' | 'confirming' | 'passed';
  /** The same words for as long as nothing changes. */
  line: string;
  left: string[];
}

/** Says from one page's successive surveys whether its deploy is over. */
export class Rollout {
  readonly #demands: Demands;
  readonly #contains: readonly string[];
  readonly #rollCall: RollCall;
  readonly #lines: ProgressLines;
  readonly #watchMs: number;
  #hasFailed = false;
  #lastPassed = false;

  constructor(demands: Demands, contains: readonly string[], limitMs: number) {
    // The time limit is the only word that the user gives on how slow a restart is.
    const patienceMs = Math.min(maxPatienceMs, limitMs / 4);
    this.#demands = demands;
    this.#contains = contains;
    this.#rollCall = new RollCall(patienceMs);
    this.#lines = new ProgressLines(contains);
    this.#watchMs = Math.min(maxWatchMs, patienceMs);
  }

  /** How many servers the next round must search for. It would spend every request on one that is just restarting. */
  get sought(): number | undefined {
    const { expected } = this.#demands;
    return expected !== undefined && this.#rollCall.knowsWell(expected) ? undefined : expected;
  }

  /** `now` is the time since the wait began. */
  add(report: SurveyReport, now: number): Standing {
    const absences = this.#rollCall.take(report, now);
    // The user's count says better than any guess whether all are there.
    const isCounted = this.#demands.expected !== undefined;
    const awaited = isCounted ? [] : absences.awaited;
    const left = isCounted ? [...absences.left, ...absences.awaited] : absences.left;
    const judgement = judge(report, commandReader, this.#demands);

    if (report.state !== 'done' || judgement.exitStatus !== 0) {
      this.#hasFailed = true;
      // A limiter may never allow two rounds in a row, and its refusal says nothing against the farm.
      if (report.state !== 'rate-limited') this.#lastPassed = false;
      return { stage: 'waiting', line: this.#lines.forFault(report, judgement, absences.awaited), left };
    }

    // One round can miss a small canary, or take a server that restarts in its midst for one whose page varies.
    const stage = this.#lastPassed ? 'passed' : 'confirming';
    this.#lastPassed = awaited.length === 0;
    const line = this.#lines.forAgreement(report, awaited);
    if (awaited.length > 0) return { stage: 'waiting', line, left };
    if (absences.awaitsUnknown && !isCounted) {
      return { stage: 'waiting', line: `${line}; waiting for a further server, which failed at the start`, left };
    }
    if (!this.#hasFailed && this.#contains.length === 0) {
      const caveat = `${line}, as they would on the old build (--contains TEXT tells the builds apart)`;
      return { stage: now < this.#watchMs ? 'waiting' : stage, line: caveat, left };
    }
    return { stage, line: left.length > 0 ? `${line}; ${counted(left.length, 'other')} left` : line, left };
  }
}
