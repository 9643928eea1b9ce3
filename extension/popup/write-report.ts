import { groupByHost } from '../../src/requests/group-by-host.js';
import { printable } from '../../src/text/printable.js';
import { hopText, nameWithNotes, serverLine, sourceText } from '../ui/describe-page.js';
import { t, type MessageKey } from '../ui/t.js';
import { caveats, tallyText, valuesOf, verdictText } from './describe-survey.js';
import type { TabModel } from './load-tab.js';
import { lookIn, requestServerName } from './look-in.js';
import { reportBrowser } from './report-browser.js';
import { bareAddress } from './short-address.js';

/** Plain text for a bug ticket. It has no cookies and no queries. */
export function writeReport(tab: TabModel): string {
  const { page, visits } = tab;
  const { answer, address } = page;
  const visit = visits.findLast(({ documentId, restored }) => documentId === page.documentId && !restored);
  const lines = [
    serverLine(page),
    ...field('source', answer?.server && sourceText(answer.server)),
    ...field('page', address && bareAddress(address)),
    ...field('time', visit && new Date(visit.time).toISOString()),
    ...field('status', answer?.status),
    ...field('address', answer?.ip),
    ...field(
      'path',
      answer?.hops.length ? [t('you'), ...answer.hops.map(hopText), nameWithNotes(answer)].join(' → ') : undefined,
    ),
    ...reportBrowser(tab),
    ...list(
      'redirects',
      page.redirects.map((hop) => `${hop.status} ${bareAddress(new URL(hop.url))}: ${nameWithNotes(hop)}`),
    ),
    ...list('requests', requestLines(tab)),
    ...list('farm', surveyLines(tab)),
    ...list(
      'pages',
      visits.toReversed().map(({ address, answer, changedFrom }) => {
        return `${bareAddress(address)}: ${nameWithNotes(answer)}${changedFrom === undefined ? '' : ` (${t('changed')})`}`;
      }),
    ),
  ];
  return `${lines.map(printable).join('\n')}\n`;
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
    `${group.host}, ${requestServerName(tab, group) ?? t('unnamed')}: ${group.count}` +
      (group.failed > 0 ? `, ${t('failedCount', group.failed)}` : ''),
    ...group.failures.map(({ status, error, method, path }) => `  ${error ?? status ?? ''} ${method} ${path}`),
  ]);
}

function surveyLines(tab: TabModel): string[] {
  const { survey } = tab;
  if (!survey || survey.state === 'running') return [];
  const address = new URL(survey.url);
  const nameOf = (server: string): string => lookIn(tab, address, server).name;
  const verdict = verdictText(survey, nameOf);
  return [
    t('surveyedAddress', bareAddress(address)),
    ...survey.servers.map((server) => `${nameOf(server.name)}: ${tallyText(server)}`),
    ...(survey.unnamed ? [`${t('unnamed')}: ${tallyText(survey.unnamed)}`] : []),
    ...(verdict === undefined ? [] : [verdict]),
    ...survey.differences.flatMap((difference) =>
      // A header such as Location can hold a query.
      valuesOf(difference, nameOf).map(
        ({ value, servers }) => `  ${difference.field}, ${servers}: ${value.replace(/\?\S+/g, '')}`,
      ),
    ),
    ...caveats(survey, nameOf),
  ];
}
