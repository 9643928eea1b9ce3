import { findContradictions } from '../../src/capabilities/built-in/client-hints.js';
import { findMismatches } from '../../src/capabilities/sets/find-mismatches.js';
import { bareAddress, barePath, maskAddress } from '../../src/http/addresses.js';
import { readRequestId, type RequestId } from '../../src/http/request-id.js';
import { shownNameOf } from '../../src/page/findings/page-evidence.js';
import { stripOf } from '../../src/page/health/strip.js';
import type { GroupKey, PageRequest } from '../../src/page/requests/request-log.js';
import { groupByHost } from '../../src/page/requests/summarise-requests.js';
import type { Visit } from '../../src/page/view-visits.js';
import { surveyCommand } from '../../src/survey/tab/tab-survey.js';
import { printable } from '../../src/text/printable.js';
import { beliefLines, contradictionText, mismatchSummary, mismatchText } from '../ui/describe-browser.js';
import { stripText } from '../ui/describe-health.js';
import { hopText, nameWithNotes, sourceText } from '../ui/describe-page.js';
import { durationText, failureText, firstLine } from '../ui/describe-requests.js';
import { type TroubleLead, leadOf } from '../ui/describe-trouble.js';
import { realBrowser } from '../ui/real-browser.js';
import { type MessageKey, t } from '../ui/t.js';
import { surveyLines } from './farm/describe-survey.js';
import type { TabModel } from './load-tab.js';
import { checkLines } from './trouble/check-button.js';

/**
 * Plain text for a bug ticket: the verdict, the request in trouble, the page, and how to see it again. It has no cookies
 * and no page of another site. It has queries only if the user asks for them, and then without their secrets.
 */
export function writeReport(tab: TabModel, withQueries = false): string {
  const addressOf = (url: URL): string =>
    withQueries ? maskAddress(url) : bareAddress(url) + (url.search === '' ? '' : leftOut);
  const lead = leadOf(tab);
  const [verdict, ...survey] = surveyLines(tab);
  const redirects = tab.page.redirects.filter(({ url }) => isOfThisSite(tab, new URL(url)));
  const blocks = [
    lead ? reportLead(tab, lead, withQueries) : [],
    verdict === undefined ? [] : [...field('farm', verdict), ...survey.map(indent)],
    reportPage(tab, addressOf),
    list(
      'redirects',
      redirects.map((hop) => `${hop.status} ${addressOf(new URL(hop.url))}: ${nameWithNotes(hop)}`),
    ),
    list('recent', recentLines(tab, lead)),
    list('requests', requestLines(tab, withQueries)),
    list(
      'pages',
      pagesInTrouble(tab, lead).map(
        ({ address, response }) => `${response?.status ?? '—'} ${addressOf(address)}: ${nameWithNotes(response)}`,
      ),
    ),
  ];
  const command = commandFor(tab, lead, addressOf);
  const isCut = [...blocks.flat(), ...command].some((line) => line.includes(leftOut));
  const text = [...blocks, isCut ? [t('queryLeftOut')] : [], list('repeat', command)]
    .filter((block) => block.length > 0)
    .map((block) => block.map(printable).join('\n'));
  return `${text.join('\n\n')}\n`;
}

const leftOut = '?…';

export function hasQueries(tab: TabModel): boolean {
  return writeReport(tab).includes(leftOut);
}

function queryOf({ query }: PageRequest, withQueries: boolean): string {
  return query === undefined ? '' : withQueries ? query : leftOut;
}

function reportLead(
  tab: TabModel,
  { headline, known, request: failure, also }: TroubleLead,
  withQueries: boolean,
): string[] {
  const lines = [
    headline,
    ...known,
    ...(failure ? checkLines(tab, failure).flatMap((line) => field('checked', line)) : []),
  ];
  if (!failure) return [...lines, ...also];
  const { origin, request } = failure;
  const logged = [
    ...field('inTrouble', `${request.method} ${origin}${request.path}${queryOf(request, withQueries)}`),
    ...field('time', new Date(request.madeAt ?? request.time).toISOString()),
    ...field('requestId', idText(request.requestId)),
  ];
  return [...lines, ...logged.map(indent), ...also];
}

/** The page's own facts stand under its address, so that nobody takes them for those of a request that failed. */
function reportPage(tab: TabModel, addressOf: (url: URL) => string): string[] {
  const { response, address, documentId } = tab.page;
  const visit = tab.visits.findLast((one) => one.documentId === documentId && !one.restored);
  const hops = response?.hops.length ? [t('you'), ...response.hops.map(hopText), nameWithNotes(response)] : undefined;
  const facts = [
    ...field('status', response?.status),
    ...field('time', visit && new Date(visit.time).toISOString()),
    ...field('requestId', idText(response && readRequestId(response.headers))),
    ...field('source', response?.server && sourceText(response.server)),
    ...field('address', response?.ip),
    ...field('path', hops?.join(' → ')),
  ];
  return [firstLine(tab), ...field('page', address && addressOf(address)), ...facts.map(indent), ...reportBrowser(tab)];
}

/** The site's earlier pages that failed, that have the address in trouble, or that came just before a change of server. */
function pagesInTrouble(tab: TabModel, lead: TroubleLead | undefined): Visit[] {
  const visits = tab.visits.filter(({ address }) => isOfThisSite(tab, address));
  const hasMoved = lead?.trouble.findings.some(({ kind }) => kind === 'lostAffinity');
  const bearing = visits.filter(
    ({ address, response }, index) =>
      (response?.status ?? 0) >= 400 ||
      barePath(address.pathname) === lead?.request?.request.path ||
      (hasMoved && index >= visits.length - 2),
  );
  return bearing.some((visit) => visit !== visits.at(-1)) ? bearing.toReversed() : [];
}

function recentLines(tab: TabModel, lead: TroubleLead | undefined): string[] {
  const rows = stripOf(tab, lead?.trouble.findings ?? []);
  if (!rows.some(({ standsOut }) => standsOut)) return [];
  return rows.map(
    (row) =>
      `${new URL(row.origin).host}, ${groupName(tab, { origin: row.origin, server: row.server })}: ${stripText(row)}`,
  );
}

/** The survey that shows the same, which a colleague can run without the extension. */
function commandFor(tab: TabModel, lead: TroubleLead | undefined, addressOf: (url: URL) => string): string[] {
  const { url, sentWith } = lead?.request?.request ?? {};
  const asked = url === undefined ? tab.survey : { url };
  if (!asked) return [];
  const address = new URL(asked.url);
  const shell = navigator.userAgent.includes('Windows') ? 'windows' : 'posix';
  const headers = {
    Accept: sentWith?.accept?.includes('text/html') || sentWith?.accept === '*/*' ? undefined : sentWith?.accept,
    Origin: sentWith?.origin,
  };
  const flags = Object.entries(headers).flatMap(([name, value]) =>
    value && /^[\w/:.,;=*+ -]+$/.test(value) ? `-H "${name}: ${value}"` : [],
  );
  return [
    [surveyCommand({ ...asked, url: addressOf(address) }, tab.settingsOf(address).rules, shell), ...flags].join(' '),
  ];
}

/** The page's host, with or without `www.`, and the hosts of its site that the page has called. */
function isOfThisSite({ page, requests }: TabModel, { host }: URL): boolean {
  const called = (requests?.groups ?? []).flatMap((group) => (group.own ? group.host : []));
  return [page.address?.host ?? '', ...called].some((own) => own.replace(/^www\./, '') === host.replace(/^www\./, ''));
}

function field(name: MessageKey, value: string | number | undefined): string[] {
  return value === undefined ? [] : [`${t(name)}: ${value}`];
}

function indent(line: string): string {
  return `  ${line}`;
}

function list(name: MessageKey, lines: string[]): string[] {
  return lines.length === 0 ? [] : [`${t(name)}:`, ...lines.map(indent)];
}

/** The servers that failed one of the page's requests, and then the calls that are still waiting. */
function requestLines(tab: TabModel, withQueries: boolean): string[] {
  const groups = tab.requests
    ? groupByHost(tab.requests, tab.page.address?.host ?? '').flatMap((host) => host.groups)
    : [];
  const logged = (request: PageRequest): string[] => [
    `  ${failureText(request)} ${request.method} ${request.path}${queryOf(request, withQueries)}`,
    `    ${[new Date(request.time).toISOString(), ...field('requestId', idText(request.requestId))].join(', ')}`,
  ];
  return [
    ...groups
      .filter(({ failed }) => failed > 0)
      .flatMap((group) => [
        `${group.host}, ${groupName(tab, group)}: ${group.count}, ${t('failedCount', group.failed)}`,
        ...group.failures.flatMap(logged),
      ]),
    ...tab.waiting.map(
      ({ method, host, path, since }) => `${method} ${host}${path}: ${t('waitingFor', durationText(tab.now - since))}`,
    ),
  ];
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

function groupName(tab: TabModel, { origin, server, tried }: Pick<GroupKey, 'origin' | 'server' | 'tried'>): string {
  if (tried !== undefined) return t('whileTrying', t('proxyError'), shownNameOf(tab, origin, tried));
  return server === undefined ? t('unnamed') : shownNameOf(tab, origin, server);
}
