import { printable } from '../../text/printable.js';
import { listedBriefly } from '../../text/words.js';
import type { SurveyOptions } from '../options.js';
import { commandReader, formatSurvey } from '../report/format-survey.js';
import type { NodeSurveyReport } from '../types.js';
import { type Demands, judge } from '../verdict.js';
import { formatElapsed, type Wait } from './wait-for-farm.js';

export interface GateOptions extends Pick<SurveyOptions, 'expected'> {
  /** Texts that each server's body or headers must hold, such as the commit. */
  contains?: string | readonly string[];
  /** Repeats the survey until the farm passes, for at most this long: `'90s'`, `'5m'`, or milliseconds. */
  wait?: string | number;
}

/** What a report gains with `wait`, `contains` or `expected`. */
export interface GateFields {
  /** The farm was compared, and met every demand. */
  passed?: boolean;
  wait?: Wait;
}

export type GateReport = NodeSurveyReport & GateFields;

export function demandsOf({ expected, contains = [], wait }: GateOptions): Demands {
  return { expected, mustTell: expected !== undefined || contains.length > 0 || wait !== undefined };
}

export function exitStatusOf(report: GateReport, demands: Demands): number {
  if (report.wait) return report.wait.end === 'passed' ? 0 : 1;
  const { exitStatus } = judge(report, commandReader, demands);
  // What was left unasked may have been the fault.
  return report.state === 'cancelled' ? Math.max(1, exitStatus) : exitStatus;
}

/** Why a run failed although its report alone may not say so. */
export function describeEnd({ wait, state }: GateReport): string | undefined {
  if (!wait) return state === 'cancelled' ? 'The survey was stopped before its end.' : undefined;
  if (wait.end === 'passed') return undefined;
  const how = wait.end === 'cancelled' ? 'Stopped waiting' : 'The time limit ran out';
  return printable(`${how} after ${formatElapsed(wait.elapsedMs)}: ${wait.line.replace(/\.$/, '')}.`);
}

/** The plain report. It never starts with good news for a run that failed. */
export function formatReport(report: GateReport, demands: number | Demands = {}): string {
  const end = describeEnd(report);
  const left =
    report.wait?.left && printable(`Left during the wait, and not counted: ${listedBriefly(report.wait.left)}.`);
  return `${end ? `${end}\n\n` : ''}${formatSurvey(report, demands)}${left ? `${left}\n` : ''}`;
}
