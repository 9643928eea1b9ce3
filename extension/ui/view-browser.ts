import { builtInProvider } from '../../src/capabilities/built-in/built-in-provider.js';
import type { Detection, RequestHeaders } from '../../src/capabilities/provider.js';
import { setFor, type Assignment, type Assignments } from '../../src/capabilities/sets/assignments.js';
import { detectionOf, type KeptAnswer, type Question } from '../../src/capabilities/sets/kept-answer.js';
import type { PageView } from '../../src/tabs/view-page.js';
import { printable } from '../../src/text/printable.js';
import { pageRequestHeaders } from './describe-request.js';
import { t } from './t.js';

/** What a page's server takes the browser for. */
export interface BrowserView {
  headers: RequestHeaders;
  /** Absent where built-in detection answers. */
  set?: Assignment;
  /** Absent while a set is being read, and where it fails. */
  detection?: Detection;
  /** How many capabilities `detection` leaves out. */
  omitted?: number;
  /** Ready to show. */
  problem?: string;
}

export function viewBrowser(
  page: PageView,
  assignments: Assignments | undefined,
  answerOf: (set: Assignment, question: Question) => KeptAnswer | undefined,
): BrowserView {
  const headers = pageRequestHeaders(page);
  if (!assignments) return { headers };

  const set = page.address && page.noName !== 'ignored' ? setFor(page.address, assignments.sets) : undefined;
  if (!set) {
    const problem = assignments.problem && printable(t('setsUnreadableHere', assignments.problem));
    return { headers, detection: builtInProvider.detect(headers), problem };
  }

  const answer = answerOf(set, { stamp: set.stamp, headers, documentId: page.documentId });
  if (!answer) return { headers, set };
  if (answer.problem === undefined) {
    return { headers, set, detection: detectionOf(answer, headers), omitted: answer.omitted };
  }
  const key = answer.documentId === undefined ? 'setFailsRequest' : 'setNotLoaded';
  return { headers, set, problem: printable(t(key, set.name, answer.problem)) };
}
