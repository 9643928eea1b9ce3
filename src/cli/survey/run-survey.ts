import { surveyFarm } from '../../node/survey-from-node.js';
import { describeEnd, formatReport, type GateReport } from '../../survey/gate/outcome.js';
import { whyUnreachable } from '../../survey/gate/progress-lines.js';
import { commandReader, inOneLine } from '../../survey/report/format-survey.js';
import { exitStatusOf, foundFault, judge } from '../../survey/verdict.js';
import { InputError } from '../../text/input-error.js';
import { printableJson } from '../../text/printable.js';
import { counted } from '../../text/words.js';
import { report as reportError } from '../terminal.js';
import { parseSurveyArguments, type SurveyArguments, usage } from './parse-survey-arguments.js';
import { showProgress } from './show-progress.js';

/** `response-origin survey`. Returns the exit status, and throws an `InputError` for bad input or no answer. */
export async function runSurvey(args: string[]): Promise<number> {
  const parsed = await parseSurveyArguments(args);
  if (parsed === 'help') {
    process.stdout.write(usage);
    return 0;
  }

  const { options, json } = parsed;
  const reports = await surveyUntilInterrupted(options);
  const failed = reports.filter((report) => exitStatusOf(report) > 0);
  const isAlone = reports.length === 1;
  // The first line of several reports must not be one page's good news.
  if (!isAlone && !json && failed.length > 0) {
    process.stdout.write(`${failed.length} of ${counted(reports.length, 'page')} did not pass.\n\n`);
  }

  for (const [index, report] of reports.entries()) {
    if (report.state === 'unreachable' && !report.wait) {
      const hint = options.proxy === undefined ? proxyHint(report.url) : '';
      const error = new InputError(`unreachable: ${whyUnreachable(report)}${hint}`, { file: report.url });
      if (isAlone) throw error;
      reportError(error.message);
    }
    const heading = isAlone ? '' : `${index > 0 ? '\n' : ''}== ${report.url}\n`;
    process.stdout.write(json ? `${printableJson(report)}\n` : heading + formatReport(report));
    const reason = json && failed.includes(report) && unsaidReason(report);
    if (reason) reportError(isAlone ? reason : `${report.url}: ${reason}`);
  }
  return Math.max(...reports.map(exitStatusOf));
}

/** Ctrl-C, or a CI job that is cancelled, ends the survey with what it has. A second signal ends the process. */
async function surveyUntilInterrupted(options: SurveyArguments['options']): Promise<GateReport[]> {
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort();
  const progress = showProgress(process.stderr);
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    return await surveyFarm({
      ...options,
      signal: interruption.signal,
      onProgress: progress.update,
      onChange: ({ url, line }) => progress.say(options.url.length > 1 ? `${url}: ${line}` : line),
    });
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    progress.clear();
  }
}

/** The JSON goes to a file, and the script's log should still say what the JSON does not. */
function unsaidReason(report: GateReport): string | undefined {
  const judgement = judge(report, commandReader);
  const unmet = [judgement, ...judgement.also].find(({ verdict }) => verdict.kind === 'unmet');
  const couldNotTell = !foundFault(report) && report.state !== 'unreachable';
  return describeEnd(report) ?? unmet?.sentence ?? (couldNotTell ? inOneLine(judgement) : undefined);
}

/** curl would have used these variables. The survey does not, since a proxy can hide a farm's servers. */
function proxyHint(url: string): string {
  const names = [`${new URL(url).protocol.slice(0, -1)}_proxy`, 'all_proxy'];
  const name = names.flatMap((lower) => [lower, lower.toUpperCase()]).find((variable) => process.env[variable]);
  return name ? ` (${name} is set, and is used only with --proxy "$${name}")` : '';
}
