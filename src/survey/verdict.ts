// Weighs the verdicts that hold for a report: which one leads, what else is told, and the exit status.
import { isRefusal, type Reader, type Statement, wordedFor } from './limits.js';
import type { Limit, SurveyReport } from './types.js';
import { type Kind, leavesUnchecked, rules, type Tone, type Verdict, type VerdictOf } from './verdict-rules.js';

export type { Tone, Verdict };

function verdictsOf(report: SurveyReport): Verdict[] {
  return Object.entries(rules).flatMap(([kind, { find }]) => {
    const fields = find(report);
    return fields ? ({ kind, ...fields } as Verdict) : [];
  });
}

function toldOf(report: SurveyReport): Verdict[] {
  return verdictsOf(report).filter(({ kind }) => !rules[kind].isMoot?.(report));
}

export function findVerdict(report: SurveyReport): Verdict {
  return toldOf(report)[0] ?? { kind: 'stopped' };
}

/** Whether the survey found something wrong with the farm, as against being unable to look. */
export function foundFault(report: SurveyReport): boolean {
  return verdictsOf(report).some(({ kind }) => rules[kind].exitStatus === 1 && !rules[kind].isNoFault?.(report));
}

/** What the command exits with. A gate passes only where the verdict is `same`. */
export function exitStatusOf(report: SurveyReport): number {
  // To a wait, a site that does not answer is only a farm that is not ready.
  if (report.wait) return report.wait.end === 'passed' ? 0 : 1;
  const isUntold = report.demands?.mustTell === true && findVerdict(report).kind !== 'same';
  return Math.max(Number(isUntold), ...verdictsOf(report).map(({ kind }) => rules[kind].exitStatus ?? 0));
}

export interface Told extends Statement {
  verdict: Verdict;
}

export interface Judgement extends Told {
  tone: Tone;
  exitStatus: number;
  /** What else belongs in the first lines. */
  also: Told[];
  /** The limits that those lines do not tell of. */
  untold: Limit[];
}

/** What the command prints and exits with, and what the popup shows. */
export function judge(report: SurveyReport, reader: Reader): Judgement {
  const [verdict = { kind: 'stopped' }, ...rest] = toldOf(report);
  const tell = <Of extends Kind>(one: VerdictOf<Of> & { kind: Of }): Told => ({
    verdict: one,
    ...wordedFor(reader, rules[one.kind].say(one, report, reader)),
  });
  // Servers can differ in their headers although none gave the page.
  const refusal = verdict.kind === 'obstacle' || report.browsers ? undefined : report.limits.find(isRefusal);
  const also: Verdict[] = [
    ...(refusal ? [{ kind: 'obstacle', limit: refusal } as const] : []),
    ...rest.filter(({ kind }) => rules[kind].isAlwaysTold && verdict.kind !== 'unreachable'),
    ...report.limits
      .filter((limit) => limit.code.startsWith('files-') && leavesUnchecked.includes(limit.code))
      .filter((limit) => !('limit' in verdict && verdict.limit === limit))
      .map((limit) => ({ kind: 'unchecked', limit }) as const),
  ];
  const { tone } = rules[verdict.kind];
  const told = [verdict, ...also].flatMap((one) => ('limit' in one ? one.limit : []));
  return {
    ...tell(verdict),
    tone: typeof tone === 'string' ? tone : tone(report),
    exitStatus: exitStatusOf(report),
    also: also.map(tell),
    untold: report.limits.filter(
      (limit) =>
        !told.includes(limit) &&
        !(verdict.kind === 'partial' && limit.servers) &&
        !(verdict.kind === 'variants' && limit.code === 'no-names'),
    ),
  };
}

/** Whether the survey might see more with the user's cookies or credentials. */
export function wasTurnedAway({ limits, signInForm }: SurveyReport): boolean {
  return signInForm ?? limits.some(isRefusal);
}
