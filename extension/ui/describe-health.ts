import { isUnconfirmed, type PageEvidence, shownNameOf } from '../../src/page/findings/page-evidence.js';
import { windowMinutes } from '../../src/page/health/health-record.js';
import { type ServerSummary, summariseHealth } from '../../src/page/health/summarise-health.js';
import type { StripRow } from '../../src/page/health/strip.js';
import type { Trouble } from '../../src/page/health/trouble.js';
import type { PageRequest, RequestToServer } from '../../src/page/requests/request-log.js';
import { sumOf } from '../../src/text/collections.js';
import { listed } from '../../src/text/words.js';
import { failureText, shortPath } from './describe-requests.js';
import { t } from './t.js';

/** The page's gravest failure, and then a server's that has been failing on the site. */
export function failureLines(
  evidence: PageEvidence,
  { failure, failing }: Pick<Trouble, 'failure' | 'failing'>,
  pathOf: (request: PageRequest) => string = shortPath,
): string[] {
  const lines = [];
  if (failure) {
    const line = failureLine(evidence, failure, pathOf(failure.request));
    lines.push(failure.others > 0 ? `${line} ${t('failureLineMore', failure.others)}` : line);
  }
  if (failing) {
    const { lastFailure: request, failures, requests } = failing;
    const line = failureLine(evidence, { ...failing, request }, pathOf(request));
    const total = failing.server === undefined ? hostRequests(evidence, failing) : requests;
    lines.push(`${line} ${t('failureLineLately', failures, total, windowMinutes)}`);
  }
  return lines;
}

export function failureLine(
  evidence: PageEvidence,
  { origin, server, request }: RequestToServer,
  path: string,
): string {
  if (request.tried !== undefined) {
    const status = request.status === undefined ? t('proxyError') : failureText(request);
    return t('failureLineNameless', t('whileTrying', status, shownNameOf(evidence, origin, request.tried)), path);
  }
  if (request.cached)
    return t('failureLine', failureText(request), request.keptBy?.by ?? t('aCache'), path) + ` (${t('noteCached')})`;
  const pin =
    request.pinnedTo === undefined ? '' : ` ${t('pinnedTo', shownNameOf(evidence, origin, request.pinnedTo))}`;
  if (server === undefined) return t('failureLineNameless', failureText(request), path) + pin;
  return t('failureLine', failureText(request), nameWithDoubt(evidence, origin, server, request), path);
}

const maxNamed = 3;

/** A few servers by name, and more by their number. */
export function serversText(evidence: PageEvidence, origin: string, servers: readonly (string | undefined)[]): string {
  if (servers.length > maxNamed) return t('manyServers', servers.length);
  return listed(servers.map((name) => (name === undefined ? t('unnamedServer') : shownNameOf(evidence, origin, name))));
}

export function nameWithDoubt(
  evidence: PageEvidence,
  origin: string,
  server: string,
  request: Pick<PageRequest, 'doubt'> = {},
): string {
  const name = shownNameOf(evidence, origin, server);
  return isUnconfirmed(evidence, { origin, request }) ? `${name} (${t('noteUnconfirmed')})` : name;
}

/** How often the server of a failure has failed lately, beside the others. One failure needs no such sentence. */
export function failingSentence(evidence: PageEvidence, { origin, server, request }: RequestToServer): string[] {
  const summaries = summariseHealth(evidence.health, evidence.now).filter((summary) => summary.origin === origin);
  const own = summaries.find((summary) => summary.server === (server ?? request.tried));
  if (!own || own.failures < 2 || request.cached) return [];
  if (own.server === undefined) return [t('namelessSentence', own.failures, sum(summaries, 'requests'), windowMinutes)];
  const others = summaries.filter((other) => other !== own && other.server !== undefined);
  const theirFailures = sum(others, 'failures');
  const clause =
    theirFailures === 0 ? t('othersFailedNone') : t('othersFailed', theirFailures, sum(others, 'requests'));
  const name = nameWithDoubt(evidence, origin, own.server, request);
  return [t('failingSentence', name, own.failures, own.requests, windowMinutes, others.length > 0 ? clause : '')];
}

function hostRequests({ health, now }: PageEvidence, { origin }: ServerSummary): number {
  return sum(
    summariseHealth(
      health?.filter((record) => record.origin === origin),
      now,
    ),
    'requests',
  );
}

function sum(summaries: ServerSummary[], field: 'failures' | 'requests'): number {
  return sumOf(summaries, (summary) => summary[field]);
}

/** A row of the strip in words. */
export function stripText({ faults, failed, tried, slow, requests }: StripRow): string {
  if (faults > 0) return t(tried > 0 && failed === 0 ? 'stripTried' : 'stripFailed', faults, requests);
  if (slow > 0) return t('stripSlow', slow, requests);
  return t('answeredCount', requests);
}
