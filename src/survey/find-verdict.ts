import type { Affinity, Limit, LimitCode, SurveyReport } from './types.js';

/** What a report leads with. */
export type Verdict =
  | { kind: 'running' }
  | { kind: 'unreachable' }
  /** Only these servers know the user's session. */
  | { kind: 'session'; servers: string[] }
  /** These servers lack a file that others have. */
  | { kind: 'lacking'; servers: string[] }
  | { kind: 'odd'; servers: string[] }
  /** The servers differ, and no group of them is the largest. */
  | { kind: 'disagree' }
  /** `servers` is empty if no failure named its server. */
  | { kind: 'failing'; servers: string[]; failures: number }
  | { kind: 'strayed'; affinity: Affinity }
  /** The page was not compared, because of this one of the report's limits. */
  | { kind: 'obstacle'; limit: Limit }
  /** It was cancelled before anything could be compared. */
  | { kind: 'stopped' }
  /** The page itself was compared on these servers, two or more, and nothing differs. */
  | { kind: 'same'; servers: string[] };

/** What to clear first. A sign-in page hides the servers' names too, for example, so it comes before those. */
const obstacles: LimitCode[] = [
  'refused',
  'redirected',
  'rate-limited',
  'all-cached',
  'no-names',
  'one-server',
  'too-few-samples',
  'some-cached',
  'body-undecoded',
  'body-varies',
  'body-capped',
];

export function findVerdict(report: SurveyReport): Verdict {
  const { state, differences, limits, affinity, compared = [] } = report;
  if (state === 'running' || state === 'unreachable') return { kind: state };
  if (report.sessionKnownTo) return { kind: 'session', servers: report.sessionKnownTo };
  if (report.lacking) return { kind: 'lacking', servers: report.lacking };

  const odd = [...new Set(differences.flatMap((difference) => difference.odd))];
  if (odd.length > 0) return { kind: 'odd', servers: odd };
  if (differences.length > 0) return { kind: 'disagree' };

  const failing = report.servers.filter(({ failures }) => failures > 0);
  const failures = failing.reduce((sum, server) => sum + server.failures, report.unnamed?.failures ?? 0);
  // Some challenges come with a 503.
  if (failures > 0 && !limits.some(({ cause }) => cause === 'challenge')) {
    return { kind: 'failing', servers: failing.map(({ name }) => name), failures };
  }
  if (affinity?.strayed) return { kind: 'strayed', affinity };
  if (compared.length > 1) return { kind: 'same', servers: compared };
  if (state === 'cancelled') return { kind: 'stopped' };

  const applies = ({ code }: Limit): boolean => code !== 'no-names' || report.servers.length < 2;
  const [limit] = obstacles.flatMap((code) => limits.filter((limit) => limit.code === code && applies(limit)));
  return { kind: 'obstacle', limit: limit ?? { code: 'too-few-samples', servers: [] } };
}

/** Whether the survey might see more with the user's cookies or credentials. */
export function wasTurnedAway({ limits, signInForm }: SurveyReport): boolean {
  return signInForm ?? limits.some(({ code }) => code === 'redirected' || code === 'refused');
}

/** Whether the survey found something wrong with the farm, as against being unable to look. */
export function foundFault({ servers, unnamed, differences, affinity }: SurveyReport): boolean {
  const hasFailures = [...servers, unnamed].some((row) => row && row.failures > 0);
  return hasFailures || differences.length > 0 || Boolean(affinity?.strayed);
}
