import { printable } from '../../text/printable.js';
import { commandReader } from '../report/format-survey.js';
import { judge } from '../verdict.js';
import { describeEnd, formatReport, type GateOptions, type GateReport, withDemands } from './outcome.js';
import { whyUnreachable } from './progress-lines.js';

/** JUnit XML with one test for each page. `options` are needed only for a report that does not hold its `demands`. */
export function formatJunit(reports: GateReport | readonly GateReport[], options: GateOptions = {}): string {
  const { expected, contains = [], wait } = options;
  const mustTell = expected !== undefined || contains.length > 0 || wait !== undefined;
  const cases = [reports].flat().map((report) => toCase(withDemands(report, { expected, mustTell })));
  const count = (kind: string): number => cases.filter(({ result }) => result === kind).length;
  const totals = `name="response-origin" tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals}>`,
    `  <testsuite ${totals} skipped="${count('skipped')}">`,
    ...cases.map(({ xml }) => xml),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}

function toCase(report: GateReport): { result?: string; xml: string } {
  const { verdict, sentence, exitStatus: status } = judge(report, commandReader);
  // A survey that could not tell must not show as a green test.
  const result = [
    verdict.kind === 'same' || verdict.kind === 'browsersServed' ? undefined : 'skipped',
    'failure',
    'error',
  ][status];
  const message = describeEnd(report) ?? (status === 2 ? `unreachable: ${whyUnreachable(report)}` : sentence);
  const text = formatReport(report).split('\n').map(escape).join('\n');
  const time = report.wait ? ` time="${report.wait.elapsedMs / 1000}"` : '';
  const lines = [
    `    <testcase classname="survey" name="${escape(report.url)}"${time}>`,
    ...(result ? [`      <${result} message="${escape(message)}">${status > 0 ? text : ''}</${result}>`] : []),
    ...(status > 0 ? [] : [`      <system-out>${text}</system-out>`]),
    '    </testcase>',
  ];
  return { result, xml: lines.join('\n') };
}

/** XML has no way to write a control character or the last two of Unicode's first plane. */
function escape(text: string): string {
  return printable(text)
    .replace(/[\uFFFE\uFFFF]/g, '\uFFFD')
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
