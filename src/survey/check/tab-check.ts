import type { Contrast } from '../../page/contrast/contrast.js';
import type { Step } from '../../page/contrast/steps.js';
import type { PageRequest } from '../../page/requests/request-log.js';
import { type CheckAnswer, type CheckOutcome, isGood, judgeCheck } from './check-request.js';

/** A tab's last check. */
export interface TabCheck {
  /** The document that was on screen, and the address that was repeated. */
  documentId?: string;
  url: string;
  time: number;
  /** Both are absent while it runs. */
  answer?: CheckAnswer;
  problem?: string;
}

/** The finding that a check has made of a clue, if it found that the servers differ. */
export function contrastOfCheck(
  answer: CheckAnswer,
  origin: string,
  request: PageRequest,
  time: number,
): Contrast | undefined {
  const named = answer.servers.flatMap(({ name, outcomes: [outcome] }) => (name && outcome ? { name, outcome } : []));
  const good = named.find(({ outcome }) => isGood(outcome));
  const bad = named.find(({ outcome }) => !isGood(outcome));
  if (judgeCheck(answer) !== 'split' || !good || !bad) return undefined;
  const namesWith = (meant: CheckOutcome): string[] =>
    named.flatMap(({ name, outcome }) => (outcome === meant ? name : []));
  const stepOf = ({ name, outcome }: typeof good): Step => ({
    ...{ time, server: name, address: 0, method: 'GET', path: request.path, type: request.type },
    ...{ url: request.url, sentWith: request.sentWith, query: request.query },
    ...(outcome === 'cors' || outcome === 'html' ? { status: 200, fault: outcome } : { status: Number(outcome) }),
  });
  const [failing, working, step] = [namesWith(bad.outcome), namesWith(good.outcome), stepOf(bad)];
  const isOfSession =
    bad.outcome === 401 ||
    (request.sentWith?.hasCookies === true && bad.outcome === request.status && request.status < 400);
  return {
    ...{ kind: isOfSession ? 'lostSession' : 'disagreement', origin, step, failing, working },
    ...{ blamed: failing.length === 1 && working.length > 1 ? failing : [], failures: [step], success: stepOf(good) },
  };
}
