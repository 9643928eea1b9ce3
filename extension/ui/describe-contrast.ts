import type { Clue } from '../../src/page/contrast/clues.js';
import type { Contrast } from '../../src/page/contrast/contrast.js';
import type { Disagreement } from '../../src/page/contrast/find-disagreement.js';
import type { Step } from '../../src/page/contrast/steps.js';
import { type PageEvidence, shownNameOf } from '../../src/page/findings/page-evidence.js';
import type { RequestToServer } from '../../src/page/requests/request-log.js';
import { nameWithDoubt, serversText } from './describe-health.js';
import { durationText, failureText, shortPath, withMethod } from './describe-requests.js';
import { t } from './t.js';

export interface FindingText {
  /** For the tooltip. Absent where its line about a failed request says the same. */
  line?: string;
  /** For the popup and the report. */
  sentence: string;
  /** What follows from it. */
  advice?: string;
}

export function describeContrast(evidence: PageEvidence, contrast: Contrast): FindingText {
  const { origin, step } = contrast;
  if (contrast.kind === 'slowServer') {
    const [name, path] = [nameWithDoubt(evidence, origin, contrast.name, step), shortPath(step)];
    const [time, usual] = [durationText(contrast.time), durationText(contrast.usual)];
    return { line: t('slowLine', name, time, usual, path), sentence: t('slowSentence', name, time, path, usual) };
  }
  if (contrast.kind === 'wrongClock') {
    const text = clockText(shownNameOf(evidence, origin, contrast.name), contrast.ahead);
    return { line: t('clockLine', text), sentence: t('clockSentence', text) };
  }
  const namesOf = (servers: string[]): string => serversText(evidence, origin, servers);
  const what = disagreementText(contrast, namesOf);
  const path = withMethod({ method: step.method, path: shortPath(step) });
  const line = t(contrast.kind === 'lostSession' ? 'lostSessionLine' : 'disagreementLine', `${what}, ${path}`);
  return { line, sentence: `${line}.`, advice: adviceOn(contrast, namesOf) };
}

function disagreementText(found: Disagreement & { step: Step }, namesOf: (servers: string[]) => string): string {
  const { kind, link, blamed, failing, working, step, success } = found;
  if (link !== undefined) {
    const text = t(`${link}Link`, outcomeText(step));
    return blamed.length > 0 ? t('linkWithOdd', text, namesOf(blamed)) : text;
  }
  if (kind === 'disagreement' && success)
    return t('fromServers', outcomeText(step), namesOf(failing), outcomeText(success), namesOf(working));
  return blamed.length > 0
    ? t('refusedByOne', namesOf(blamed))
    : t('refusedBySome', namesOf(working), namesOf(failing));
}

function adviceOn(
  { kind, link, write, working }: Disagreement,
  namesOf: (servers: string[]) => string,
): string | undefined {
  if (kind === 'lostSession') return t('sessionAdvice');
  if (link !== undefined) return t(link === 'form' ? 'formAdvice' : 'linkAdvice');
  return write && t('writeAdvice', namesOf(working), write.method);
}

function outcomeText(step: Step): string {
  return step.to === undefined
    ? failureText(step) || String(step.status)
    : t('redirectTo', step.status ?? '', shortPath({ path: step.to }));
}

function clockText(name: string, ahead: number): string {
  return t(ahead > 0 ? 'clockAhead' : 'clockBehind', name, durationText(1000 * Math.abs(ahead)));
}

export function clueText(evidence: PageEvidence, { origin }: RequestToServer, clue: Clue): string {
  const nameOf = (server: string): string => shownNameOf(evidence, origin, server);
  if (clue.kind === 'copy') return copyText(clue, evidence.now);
  if (clue.kind === 'pin') return t('pinClue', nameOf(clue.server));
  if (clue.kind === 'clock') return t('clockSentence', clockText(nameOf(clue.server), clue.ahead));
  return t(`${clue.kind}Clue`, nameOf(clue.server), nameOf(clue.before));
}

export function copyText(
  { by, madeAt, isBrowsers }: Omit<Extract<Clue, { kind: 'copy' }>, 'kind'>,
  now: number,
): string {
  if (isBrowsers) return t('browsersCopyClue');
  const cache = by ?? t('aCache');
  return madeAt === undefined
    ? t('copyClue', cache)
    : t('datedCopyClue', cache, durationText(Math.max(1000, now - madeAt)));
}
