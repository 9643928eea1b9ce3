import type { Verdict } from '../../../survey/find-verdict.js';
import type { Affinity, Limit, SurveyReport } from '../../../survey/types.js';
import { describeLimit, sendSession } from './describe-limit.js';
import { counted, listed, subject } from './words.js';

/** The report's first lines: the verdict, and whatever else a reader who stops there must not miss. */
export function describeOutcome(report: SurveyReport, verdict: Verdict, expected?: number): string[] {
  const obstacle = leadingLimit(report, verdict);
  const lines = [
    describeVerdict(verdict, report),
    obstacle && describeObstacle(obstacle, report),
    obstacle?.cause !== 'challenge' && countFailures(report) > 0 && describeFailures(report),
  ];
  const unmet = describeUnmetExpectation(report, expected);
  // "No differences" must not lead a report that ends in a failing status.
  return [...new Set(verdict.kind === 'same' ? [unmet, ...lines] : [...lines, unmet])].flatMap((line) => line || []);
}

/** The limit that kept the survey from the page. Servers can differ in their headers even so. */
export function leadingLimit({ limits }: SurveyReport, verdict: Verdict): Limit | undefined {
  if (verdict.kind === 'obstacle') return verdict.limit;
  return limits.find(({ code }) => code === 'redirected' || code === 'refused');
}

function describeVerdict(verdict: Verdict, report: SurveyReport): string {
  const fields = listed(report.differences.map(({ field }) => field));
  switch (verdict.kind) {
    case 'session':
      return `Only ${subject(verdict.servers, 'knows', 'know')} this session, and the other servers turned it away. Check that they share their sessions and keys.`;
    case 'lacking':
      return `${subject(verdict.servers, 'lacks', 'lack')} this file, which the other servers have.`;
    case 'odd':
      return `Odd ${verdict.servers.length === 1 ? 'one' : 'ones'} out: ${listed(verdict.servers)}. The servers differ in ${fields}.`;
    case 'disagree':
      return `The servers differ in ${fields}, and no group of them is the largest.`;
    case 'failing':
      return describeFailures(report);
    case 'strayed':
      return describeAffinity(verdict.affinity);
    case 'obstacle':
      return describeObstacle(verdict.limit, report);
    case 'same':
      return report.signInForm
        ? `Only a sign-in form was compared, and it is the same on ${verdict.servers.length} servers. ${sendSession}`
        : `No differences found among ${verdict.servers.length} servers.`;
    case 'running':
    case 'stopped':
    case 'unreachable':
      return 'The page was not compared. The survey did not finish.';
  }
}

function describeObstacle(limit: Limit, report: SurveyReport): string {
  return `The page was not compared. ${describeLimit(limit, report)}`;
}

function countFailures({ servers, unnamed }: SurveyReport): number {
  return servers.reduce((sum, { failures }) => sum + failures, unnamed?.failures ?? 0);
}

function describeFailures(report: SurveyReport): string {
  const { addresses, servers, unnamed, completed } = report;
  const rows = addresses?.map((row) => ({ ...row, name: row.address })) ?? servers;
  const places = rows.filter(({ failures }) => failures > 0).map(({ name }) => name);
  const some = !addresses && unnamed?.failures ? 'some ' : '';
  const where = places.length > 0 ? `, ${some}on ${listed(places)}` : '';
  return `${countFailures(report)} of ${counted(completed, 'request')} failed${where}.`;
}

export function describeAffinity({ cookie, sent, strayed, unanswered }: Affinity): string {
  if (cookie === null) return 'Affinity was not tested: no server gave a cookie that leads back to it.';
  if (sent === 0) return `Affinity was not tested: no answer to the ${cookie} cookie showed which server gave it.`;
  const requests = `${counted(sent, 'request')} with the ${cookie} cookie`;
  const rest = unanswered ? ` Another ${unanswered} failed or did not show their server.` : '';
  return strayed > 0
    ? `Affinity is broken: ${strayed} of ${requests} strayed to another server.${rest}`
    : `Affinity holds: none of ${requests} strayed to another server.${rest}`;
}

/** Says how the survey falls short of `--expect`, if it does. */
export function describeUnmetExpectation({ compared = [] }: SurveyReport, expected?: number): string | undefined {
  if (expected === undefined || compared.length === expected) return undefined;
  const found = compared.length === 0 ? 'none' : `${compared.length} (${compared.join(', ')})`;
  return `Expected ${counted(expected, 'server')}, and ${found} gave the page and could be compared.`;
}
