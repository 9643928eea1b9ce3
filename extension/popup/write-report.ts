import { findContradictions } from '../../src/capabilities/built-in/client-hints.js';
import { findMismatches } from '../../src/capabilities/sets/find-mismatches.js';
import { bareAddress } from '../../src/http/addresses.js';
import { readRequestId, type RequestId } from '../../src/http/request-id.js';
import { findingsOf } from '../../src/page/findings/findings.js';
import { shownNameOf } from '../../src/page/findings/page-evidence.js';
import { isSick, summariseHealth } from '../../src/page/health/summarise-health.js';
import { troubleOf } from '../../src/page/health/trouble.js';
import type { GroupKey, PageRequest } from '../../src/page/requests/request-log.js';
import { groupByHost } from '../../src/page/requests/summarise-requests.js';
import { printable } from '../../src/text/printable.js';
import { beliefLines, contradictionText, mismatchSummary, mismatchText } from '../ui/describe-browser.js';
import { describeFinding } from '../ui/describe-finding.js';
import { failureLines, healthSentences, outcomeTexts, slowLines } from '../ui/describe-health.js';
import { hopText, nameWithNotes, sourceText } from '../ui/describe-page.js';
import { durationText, failureText, firstLine, withMethod } from '../ui/describe-requests.js';
import { realBrowser } from '../ui/real-browser.js';
import { type MessageKey, t } from '../ui/t.js';
import { surveyLines } from './farm/describe-survey.js';
import type { TabModel } from './load-tab.js';

/** Plain text for a bug ticket. It has no cookies, no queries, and no page of another site. */
export function writeReport(tab: TabModel): string {
  const { page } = tab;
  const visits = tab.visits.filter(({ address }) => isOfThisSite(tab, address));
  const redirects = page.redirects.filter(({ url }) => isOfThisSite(tab, new URL(url)));
  const { response, address } = page;
  const visit = visits.findLast(({ documentId, restored }) => documentId === page.documentId && !restored);
  const lines = [
    firstLine(tab),
    ...findingsOf(tab).flatMap((finding) => field('finding', describeFinding(finding).sentence)),
    ...reportTrouble(tab),
    ...field('source', response?.server && sourceText(response.server)),
    ...field('page', address && bareAddress(address)),
    ...field('time', visit && new Date(visit.time).toISOString()),
    ...field('requestId', idText(response && readRequestId(response.headers))),
    ...field('status', response?.status),
    ...field('address', response?.ip),
    ...field(
      'path',
      response?.hops.length
        ? [t('you'), ...response.hops.map(hopText), nameWithNotes(response)].join(' → ')
        : undefined,
    ),
    ...reportBrowser(tab),
    ...list(
      'redirects',
      redirects.map((hop) => `${hop.status} ${bareAddress(new URL(hop.url))}: ${nameWithNotes(hop)}`),
    ),
    ...list('health', reportHealth(tab)),
    ...list('requests', requestLines(tab)),
    ...list('farm', surveyLines(tab)),
    ...list(
      'pages',
      visits.toReversed().map(({ address, response, changedFrom }) => {
        return `${bareAddress(address)}: ${nameWithNotes(response)}${changedFrom === undefined ? '' : ` (${t('changed')})`}`;
      }),
    ),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}

/** The page's host, with or without `www.`, and the hosts of its site that the page has called. */
function isOfThisSite({ page, requests }: TabModel, { host }: URL): boolean {
  const called = (requests?.groups ?? []).flatMap((group) => (group.own ? group.host : []));
  return [page.address?.host ?? '', ...called].some((own) => own.replace(/^www\./, '') === host.replace(/^www\./, ''));
}

function field(name: MessageKey, value: string | number | undefined): string[] {
  return value === undefined ? [] : [`${t(name)}: ${value}`];
}

function list(name: MessageKey, lines: string[]): string[] {
  return lines.length === 0 ? [] : ['', `${t(name)}:`, ...lines.map((line) => `  ${line}`)];
}

function requestLines(tab: TabModel): string[] {
  const groups = tab.requests
    ? groupByHost(tab.requests, tab.page.address?.host ?? '').flatMap((host) => host.groups)
    : [];
  return groups.flatMap((group) => [
    `${group.host}, ${groupName(tab, group)}: ${group.count}` +
      (group.failed > 0 ? `, ${t('failedCount', group.failed)}` : ''),
    ...group.failures.flatMap(loggedFailure),
  ]);
}

function loggedFailure(request: PageRequest): string[] {
  const { method, path, time, requestId } = request;
  const logged = [new Date(time).toISOString(), ...field('requestId', idText(requestId))];
  return [`  ${failureText(request)} ${method} ${path}`, `    ${logged.join(', ')}`];
}

function idText(id: RequestId | undefined): string | undefined {
  return id && `${id.value} (${id.source})`;
}

/** The report's lines about the browser. */
function reportBrowser({ belief }: TabModel): string[] {
  const { headers, set, detection } = belief;
  const truth = set && detection && realBrowser(headers);
  const mismatches = truth ? findMismatches(detection, truth) : [];
  return [
    ...beliefLines(belief),
    ...(truth
      ? [mismatchSummary(mismatches, detection, truth).text, ...mismatches.map((one) => `  ${mismatchText(one)}`)]
      : []),
    `User-Agent: ${headers.get('user-agent') ?? ''}`,
    ...findContradictions(headers).map(contradictionText),
  ];
}

/** The tooltip's lines, with each failure's method and whole path, and then the calls that are still waiting. */
function reportTrouble(tab: TabModel): string[] {
  const trouble = troubleOf(tab);
  return [
    ...failureLines(tab, trouble, withMethod),
    ...slowLines(tab, trouble),
    ...tab.waiting.map(
      ({ method, host, path, since }) =>
        `${method} ${host}${path}: ${t('waitingFor', durationText(Date.now() - since))}`,
    ),
  ];
}

function reportHealth(tab: TabModel): string[] {
  const summaries = summariseHealth(tab.health);
  if (!summaries.some(isSick)) return [];
  const rows = summaries.map(
    (summary) =>
      `${new URL(summary.origin).host}, ${groupName(tab, { origin: summary.origin, server: summary.server })}: ${outcomeTexts(summary).join(', ')}`,
  );
  return [...healthSentences(tab), ...rows];
}

function groupName(tab: TabModel, { origin, server, tried }: Pick<GroupKey, 'origin' | 'server' | 'tried'>): string {
  if (tried !== undefined) return t('whileTrying', t('proxyError'), shownNameOf(tab, origin, tried));
  return server === undefined ? t('unnamed') : shownNameOf(tab, origin, server);
}
