import { isNotFound } from '../../../src/http/responses.js';
import type { Finding } from '../../../src/page/findings/findings.js';
import type { PageEvidence } from '../../../src/page/findings/page-evidence.js';
import { isCode, type RequestToServer } from '../../../src/page/requests/request-log.js';
import { type CheckAnswer, type CheckOutcome, isGood, judgeCheck } from '../../../src/survey/check/check-request.js';
import { groupBy } from '../../../src/text/collections.js';
import { copyText } from '../../ui/describe-contrast.js';
import { serversText } from '../../ui/describe-health.js';
import { t } from '../../ui/t.js';

/**
 * A check's answer: who has it and who does not, or that nobody does, or that only a cache's copy is bad.
 * `told` is the finding that stands just above it.
 */
export function checkSentences(
  evidence: PageEvidence,
  { origin, request }: RequestToServer,
  answer: CheckAnswer,
  told?: Finding,
): string[] {
  const { servers, copy, unreached } = answer;
  const namesOf = (names: (string | undefined)[]): string => serversText(evidence, origin, names);
  const all = servers.flatMap(({ name, outcomes }) => outcomes.map((outcome) => ({ name, outcome })));
  const tallies = [...groupBy(all, ({ outcome }) => outcome)]
    .sort(([a], [b]) => Number(isGood(a)) - Number(isGood(b)))
    .map(([outcome, some]) => {
      const names = [...new Set(some.map(({ name }) => name))];
      return names.every((name) => name === undefined)
        ? t('checkTimes', outcomeText(outcome), some.length, all.length)
        : t('checkFrom', outcomeText(outcome), namesOf(names));
    })
    .join(', ');

  const verdict = judgeCheck(answer);
  const outcome = all[0]?.outcome;
  const isMissing = verdict === 'nowhere' && (outcome === 'html' || isNotFound(Number(outcome)));
  // With some servers not asked, "no server" and "every server" would claim too much.
  const isPartial = unreached.length > 0 && (verdict === 'nowhere' || verdict === 'everywhere');
  const key = isPartial ? 'partial' : isMissing ? (isCode(request) ? 'noFile' : 'missing') : verdict;
  const ofCopy =
    copy && (verdict === 'onlyCopy' ? t('checkPurge', copy.by ?? t('aCache')) : copyText(copy, evidence.now));
  return [
    verdict === 'split' && saysTheSame(told, all) ? t('checkAsTold') : t(`check_${key}`, tallies),
    ...(ofCopy && (!isGood(copy.outcome) || verdict === 'notReached') ? [ofCopy] : []),
    ...(unreached.length > 0 && verdict !== 'notReached' ? [t('checkUnreached', namesOf(unreached))] : []),
  ];
}

function saysTheSame(told: Finding | undefined, answers: { name?: string; outcome: CheckOutcome }[]): boolean {
  if (told?.kind !== 'disagreement' || told.link !== undefined) return false;
  const { failing, working, step, success } = told;
  const isTold = ({ name = '', outcome }: (typeof answers)[number]): boolean =>
    failing.includes(name)
      ? outcome === (step.fault ?? step.status)
      : working.includes(name) && outcome === success?.status;
  return groupBy(answers, ({ name }) => name).size === failing.length + working.length && answers.every(isTold);
}

function outcomeText(outcome: CheckOutcome): string {
  return typeof outcome === 'number'
    ? String(outcome)
    : t(outcome === 'noAnswer' ? 'checkNoAnswer' : `${outcome}Fault`);
}
