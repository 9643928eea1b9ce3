import { findContradictions } from '../../src/capabilities/built-in/find-contradictions.js';
import type { PageView } from '../../src/tabs/view-page.js';
import { setKeys } from '../storage/set-keys.js';
import { beliefLines } from '../ui/describe-belief.js';
import { contradictionText } from '../ui/describe-request.js';
import { t } from '../ui/t.js';
import { viewBrowser } from '../ui/view-browser.js';
import { session } from './session.js';
import { answerFor } from './set-answers.js';

/** The tooltip's lines about the browser. It never waits for a set: the tab is painted again once that has answered. */
export function browserLines(tabId: number, page: PageView): string[] {
  const view = viewBrowser(page, session.read(setKeys.assignments), (set, question) => answerFor(tabId, set, question));
  const [contradiction] = findContradictions(view.headers);
  return [
    ...beliefLines(view),
    ...(contradiction ? [contradictionText(contradiction)] : []),
    ...(page.requestHeaders ? [] : [t('requestNotSeen')]),
  ];
}
