import type { Verdict } from '../../../survey/find-verdict.js';
import type { Affinity, SurveyReport } from '../../../survey/types.js';
import { describeLimit } from './describe-limit.js';
import { counted, listed, subject } from './words.js';

/** The report's first line. */
export function describeVerdict(verdict: Verdict, report: SurveyReport): string {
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
    case 'failing': {
      const addresses = report.addresses?.filter(({ failures }) => failures > 0).map(({ address }) => address) ?? [];
      const places = addresses.length > 0 ? addresses : verdict.servers;
      const isAllNamed = addresses.length > 0 || !report.unnamed?.failures;
      const where = places.length > 0 ? `, ${isAllNamed ? '' : 'some '}on ${listed(places)}` : '';
      return `${verdict.failures} of ${counted(report.completed, 'request')} failed${where}.`;
    }
    case 'strayed':
      return describeAffinity(verdict.affinity);
    case 'obstacle':
      return `The page was not compared. ${describeLimit(verdict.limit, report)}`;
    case 'same':
      return `No differences found among ${verdict.servers.length} servers.`;
    case 'running':
    case 'stopped':
    case 'unreachable':
      return 'The page was not compared. The survey did not finish.';
  }
}

export function describeAffinity({ cookie, sent, strayed }: Affinity): string {
  if (cookie === null || sent === 0) return 'Affinity was not tested: no server gave a cookie that leads back to it.';
  const requests = `${counted(sent, 'request')} with the ${cookie} cookie`;
  return strayed > 0
    ? `Affinity is broken: ${strayed} of ${requests} strayed to another server.`
    : `Affinity holds: none of ${requests} strayed to another server.`;
}

/** Says how the survey falls short of `--expect`, if it does. */
export function describeUnmetExpectation({ compared = [] }: SurveyReport, expected?: number): string | undefined {
  if (expected === undefined || compared.length === expected) return undefined;
  const found = compared.length === 0 ? 'none' : `${compared.length} (${compared.join(', ')})`;
  return `Expected ${counted(expected, 'server')}, and ${found} gave the page and could be compared.`;
}
