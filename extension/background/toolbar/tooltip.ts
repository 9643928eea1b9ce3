import { findContradictions } from '../../../src/capabilities/built-in/client-hints.js';
import type { PageEvidence } from '../../../src/page/findings/page-evidence.js';
import type { Trouble } from '../../../src/page/health/trouble.js';
import type { PageView } from '../../../src/page/view-page.js';
import { beliefLines, contradictionText } from '../../ui/describe-browser.js';
import { firstLine } from '../../ui/describe-requests.js';
import { troubleLines } from '../../ui/describe-trouble.js';
import { t } from '../../ui/t.js';
import { viewBrowser } from '../../ui/view-browser.js';
import { detectionFor, setAssignments } from '../state/read.js';

/** The tooltip's lines about the page. */
export function pageLines(tabId: number, evidence: PageEvidence, trouble: Trouble): string[] {
  const { page } = evidence;
  if (!page.address || page.noName === 'ignored') return [firstLine(evidence)];
  return [firstLine(evidence), ...browserLines(tabId, page), ...troubleLines(evidence, trouble)];
}

/** These never wait for a definition set: the tab is painted again once the set's detection is recorded. */
function browserLines(tabId: number, page: PageView): string[] {
  const view = viewBrowser(page, setAssignments(), (query) => detectionFor(tabId, query));
  const [contradiction] = findContradictions(view.headers);
  return [
    ...beliefLines(view),
    ...(contradiction ? [contradictionText(contradiction)] : []),
    ...(page.requestHeaders ? [] : [t('requestNotSeen')]),
  ];
}
