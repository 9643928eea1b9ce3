import { printable } from '../../text/printable.js';
import { listedBriefly } from '../../text/words.js';
import type { SurveyOptions } from '../options.js';
import { formatSurvey } from '../report/format-survey.js';
import type { Demands, NodeSurveyReport } from '../types.js';
import { formatElapsed } from './wait-for-farm.js';

export interface GateOptions extends Pick<SurveyOptions, 'expected'> {
  /** Texts that each server's body or headers must hold, such as the commit. */
  contains?: string | readonly string[];
  /** Repeats the survey until the farm passes, for at most this long: `'90s'`, `'5m'`, or milliseconds. */
  wait?: string | number;
}

export type GateReport = NodeSurveyReport;

/** A report holds what was demanded of it. A caller may also demand a number of servers afterwards. */
export function withDemands(report: GateReport, { expected, mustTell }: Demands): GateReport {
  const { demands } = report;
  return {
    ...report,
    demands: { ...demands, expected: demands?.expected ?? expected, mustTell: demands?.mustTell ?? mustTell },
  };
}

/** How a run ended that did not come to its end by itself. */
export function describeEnd({ wait, state }: GateReport): string | undefined {
  if (!wait) return state === 'cancelled' ? 'The survey was stopped before its end.' : undefined;
  if (wait.end === 'passed') return undefined;
  const how = wait.end === 'cancelled' ? 'Stopped waiting' : 'The time limit ran out';
  return printable(`${how} after ${formatElapsed(wait.elapsedMs)}: ${wait.line.replace(/\.$/, '')}.`);
}

/** The plain report. It never starts with good news for a run that failed. */
export function formatReport(report: GateReport, demands: number | Demands = {}): string {
  const demanded = withDemands(report, typeof demands === 'number' ? { expected: demands } : demands);
  const end = describeEnd(report);
  const left =
    report.wait?.left && printable(`Left during the wait, and not counted: ${listedBriefly(report.wait.left)}.`);
  return `${end ? `${end}\n\n` : ''}${formatSurvey(demanded)}${left ? `${left}\n` : ''}`;
}
