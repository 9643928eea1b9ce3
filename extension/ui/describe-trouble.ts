import { cluesOf } from '../../src/page/contrast/clues.js';
import type { Finding } from '../../src/page/findings/findings.js';
import type { PageEvidence } from '../../src/page/findings/page-evidence.js';
import { requestInTrouble, type Trouble, troubleOf } from '../../src/page/health/trouble.js';
import { isFailure, type RequestToServer } from '../../src/page/requests/request-log.js';
import { judgeCheck } from '../../src/survey/check/check-request.js';
import type { TabCheck } from '../../src/survey/check/tab-check.js';
import { clueText } from './describe-contrast.js';
import { describeFinding } from './describe-finding.js';
import { failingSentence, failureLine, failureLines } from './describe-health.js';
import { shortPath, withMethod } from './describe-requests.js';

/** The tooltip's lines about what has gone wrong. */
export function troubleLines(evidence: PageEvidence, trouble = troubleOf(evidence)): string[] {
  const causes = trouble.findings.flatMap((finding) => describeFinding(evidence, finding).line ?? []);
  return [...failureLines(evidence, trouble), ...causes];
}

/** The one thing that the popup and the report lead with. */
export interface TroubleLead {
  headline: string;
  /** What is known of it, a sentence each. */
  known: string[];
  request?: RequestToServer;
  /** The sentences of the lesser findings. */
  also: string[];
  trouble: Trouble;
}

export function leadOf(evidence: PageEvidence & { check?: TabCheck }): TroubleLead | undefined {
  const trouble = troubleOf(evidence);
  const request = requestInTrouble(evidence, trouble);
  const [first, ...others] = trouble.findings
    .filter((finding) => !isClearedBy(evidence.check, finding))
    .map((finding) => describeFinding(evidence, finding));
  const clues = request ? cluesOf(evidence, request).map((clue) => clueText(evidence, request, clue)) : [];
  const also = others.map(({ sentence }) => sentence);
  if (first) {
    // A finding has settled what the clues could only suggest.
    const known = first.advice === undefined ? [] : [first.advice];
    return {
      headline: first.sentence,
      known,
      request,
      also: [...also, ...otherFailures(evidence, trouble, request)],
      trouble,
    };
  }
  if (!request) return undefined;
  if (!isFailure(request.request) && request.request.waited === undefined && request.request.tried === undefined) {
    const [headline, ...known] = clues;
    return headline === undefined ? undefined : { headline, known, request, also, trouble };
  }
  const path = withMethod({ method: request.request.method, path: shortPath(request.request) });
  const known = [...clues, ...failingSentence(evidence, request)];
  return { headline: failureLine(evidence, request, path), known, request, also, trouble };
}

/** "web-1 does not have this file" points at the wrong thing once every server has answered alike. */
function isClearedBy(check: TabCheck | undefined, finding: Finding): boolean {
  if (finding.kind !== 'missingFile' || !check?.answer || check.url !== finding.request.url) return false;
  return check.answer.unreached.length === 0 && ['nowhere', 'everywhere'].includes(judgeCheck(check.answer));
}

/** A finding about one request must not hide that another is failing. */
function otherFailures(evidence: PageEvidence, trouble: Trouble, shown: RequestToServer | undefined): string[] {
  const told = shown && isFailure(shown.request) ? shown.request.path : undefined;
  const isOther = (path: string | undefined): boolean => path !== told;
  const { failure, failing } = trouble;
  return failureLines(evidence, {
    failure: isOther(failure?.request.path) ? failure : undefined,
    failing: isOther(failing?.lastFailure.path) ? failing : undefined,
  });
}
