import { InputError } from '../../input-error.js';
import { surveyFarm } from '../../survey/survey-farm.js';
import type { SurveyReport } from '../../survey/types.js';
import { printableJson } from '../../text/printable.js';
import { formatReport } from './format-report.js';
import { parseSurveyArguments, usage } from './parse-survey-arguments.js';
import { sendRequest } from './send-request.js';

/** `response-origin survey`. Returns the exit status, and throws an `InputError` for bad input or no answer. */
export async function runSurvey(args: string[]): Promise<number> {
  const parsed = parseSurveyArguments(args);
  if (parsed === 'help') {
    process.stdout.write(usage);
    return 0;
  }

  const { url, count, rules, json } = parsed;
  // A password in the address is sent, and never printed.
  const shown = url.origin + url.pathname + url.search;
  const report = await surveyFarm({ url: shown, count, rules, send: (_url, signal) => sendRequest(url, signal) });
  if (report.state === 'unreachable') {
    throw new InputError(`unreachable: ${report.unnamed?.errors[0]?.cause ?? 'no answer'}`, { file: shown });
  }

  process.stdout.write(json ? `${printableJson(withoutCookies(report))}\n` : formatReport(report));
  const hasFailures = [...report.servers, report.unnamed].some((row) => row && row.failures > 0);
  return hasFailures || report.differences.length > 0 ? 1 : 0;
}

function withoutCookies(report: SurveyReport): SurveyReport {
  return { ...report, servers: report.servers.map((server) => ({ ...server, pin: undefined })) };
}
