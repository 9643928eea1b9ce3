import { InputError } from '../../input-error.js';
import { foundFault } from '../../survey/find-verdict.js';
import { printableJson } from '../../text/printable.js';
import { report as reportError } from '../report.js';
import { parseSurveyArguments, usage } from './parse-survey-arguments.js';
import { describeUnmetExpectation } from './report/describe-verdict.js';
import { formatReport } from './report/format-report.js';
import { showProgress } from './show-progress.js';
import { surveyFromNode, type NodeSurveyOptions, type NodeSurveyReport } from './survey-from-node.js';

/** `response-origin survey`. Returns the exit status, and throws an `InputError` for bad input or no answer. */
export async function runSurvey(args: string[]): Promise<number> {
  const parsed = await parseSurveyArguments(args);
  if (parsed === 'help') {
    process.stdout.write(usage);
    return 0;
  }

  const { options, expected, json } = parsed;
  const progress = showProgress(process.stderr);
  const report = await surveyFromNode({ ...options, onProgress: progress?.update }).finally(progress?.clear);
  if (report.state === 'unreachable') {
    throw new InputError(`unreachable: ${whyUnreachable(report)}${proxyHint(options)}`, { file: report.url });
  }

  process.stdout.write(json ? `${printableJson(report)}\n` : formatReport(report, expected));
  const unmet = describeUnmetExpectation(report, expected);
  // The JSON goes to a file, and the script's log should still say why it failed.
  if (unmet && json) reportError(unmet);
  return unmet || foundFault(report) ? 1 : 0;
}

function whyUnreachable({ addresses, servers, unnamed }: NodeSurveyReport): string {
  const causes = addresses
    ? addresses.flatMap(({ address, errors }) => errors.slice(0, 1).map(({ cause }) => `${address}: ${cause}`))
    : [...servers, unnamed].flatMap((row) => row?.errors.map(({ cause }) => cause) ?? []);
  return [...new Set(causes)].join('; ') || 'no answer';
}

/** curl would have used these variables. The survey does not, since a proxy can hide a farm's servers. */
function proxyHint({ url, proxy }: NodeSurveyOptions): string {
  const names = [`${new URL(url).protocol.slice(0, -1)}_proxy`, 'all_proxy'];
  const name = names.flatMap((lower) => [lower, lower.toUpperCase()]).find((variable) => process.env[variable]);
  return name && proxy === undefined ? ` (${name} is set, and is used only with --proxy "$${name}")` : '';
}
