import { findContradictions } from '../../../src/capabilities/built-in/find-contradictions.js';
import type { Finding } from '../../../src/findings/findings.js';
import type { PageEvidence } from '../../../src/findings/page-evidence.js';
import type { RequestLog } from '../../../src/requests/request-log.js';
import { lastOwnFailure } from '../../../src/requests/summarise-requests.js';
import type { PageView } from '../../../src/tabs/view-page.js';
import { truncate } from '../../../src/text/printable.js';
import { beliefLines, contradictionText } from '../../ui/describe-browser.js';
import { describeFinding } from '../../ui/describe-finding.js';
import { serverLine } from '../../ui/describe-page.js';
import { t } from '../../ui/t.js';
import { viewBrowser } from '../../ui/view-browser.js';
import { detectionFor, setAssignments, settingsOf } from '../state/read.js';

export function tooltipOf(tabId: number, { page, requests }: PageEvidence, findings: Finding[]): string {
  if (!page.address || page.noName === 'ignored') return serverLine(page);
  const causes = findings.map((finding) => describeFinding(finding).line);
  const details = [...browserLines(tabId, page), failureLine(requests), ...causes];
  return [serverLine(page), ...details].filter(Boolean).join('\n');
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

const maxPathLength = 60;

function failureLine(log: RequestLog | undefined): string | undefined {
  const failure = log && lastOwnFailure(log);
  if (!failure) return undefined;
  const { host, server, request, count } = failure;
  const name = settingsOf(new URL(`http://${host}`)).servers.get(server)?.alias ?? server;
  const line = t('failureLine', request.error ?? request.status ?? '', name, truncate(request.path, maxPathLength));
  return count > 1 ? `${line} ${t('failureLineMore', count - 1)}` : line;
}
