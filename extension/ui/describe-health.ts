import { isUnconfirmed, type PageEvidence, shownNameOf } from '../../src/page/findings/page-evidence.js';
import { windowMinutes } from '../../src/page/health/health-record.js';
import { type ServerSummary, summariseHealth } from '../../src/page/health/summarise-health.js';
import type { Trouble } from '../../src/page/health/trouble.js';
import type { PageRequest, RequestToServer } from '../../src/page/requests/request-log.js';
import { sumOf } from '../../src/text/collections.js';
import { durationText, failureText, shortPath } from './describe-requests.js';
import { t } from './t.js';

const maxSlowServers = 2;

/** The page's gravest failure, and then a server's that has been failing on the site. */
export function failureLines(
  evidence: PageEvidence,
  { failure, failing }: Trouble,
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
  if (server === undefined) return t('failureLineNameless', failureText(request), path);
  return t('failureLine', failureText(request), nameWithDoubt(evidence, origin, server, request), path);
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

export function slowLines(evidence: PageEvidence, trouble: Trouble): string[] {
  return trouble.slow.slice(0, maxSlowServers).flatMap(({ origin, slow }) => {
    if (!slow) return [];
    const { name, time, usual, request } = slow;
    const shown = nameWithDoubt(evidence, origin, name, request);
    return t('slowLine', shown, durationText(time), durationText(usual), shortPath(request));
  });
}

/** What the popup and the report lead with: the server that fails most, failures of no known server, and the slow. */
export function healthSentences(evidence: PageEvidence): string[] {
  const summaries = summariseHealth(evidence.health, evidence.now);
  const failing = summaries.filter(({ failures }) => failures > 0);
  const leading = [
    failing.find(({ server }) => server !== undefined),
    failing.find(({ server }) => server === undefined),
  ];
  const slowSentences = summaries.flatMap(({ origin, slow }) => {
    if (!slow) return [];
    const shown = nameWithDoubt(evidence, origin, slow.name, slow.request);
    return t('slowSentence', shown, durationText(slow.time), shortPath(slow.request), durationText(slow.usual));
  });
  return [
    ...leading.flatMap((summary) => (summary ? failingSentence(evidence, summary, summaries) : [])),
    ...slowSentences.slice(0, maxSlowServers),
  ];
}

function failingSentence(evidence: PageEvidence, sick: ServerSummary, summaries: ServerSummary[]): string {
  const { origin, server, failures, requests, lastFailure } = sick;
  if (server === undefined) {
    const latest = lastFailure ? `${failureText(lastFailure)}, ${shortPath(lastFailure)}` : '';
    return t('namelessSentence', failures, requestsText(hostRequests(evidence, sick)), windowMinutes, latest);
  }
  const others = summaries.filter((other) => other !== sick && other.origin === origin && other.server !== undefined);
  const theirFailures = sum(others, 'failures');
  const clause =
    theirFailures === 0 ? t('othersFailedNone') : t('othersFailed', theirFailures, sum(others, 'requests'));
  const name = nameWithDoubt(evidence, origin, server, lastFailure);
  return t('failingSentence', name, failures, requestsText(requests), windowMinutes, others.length > 0 ? clause : '');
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

function requestsText(count: number): string {
  return count === 1 ? t('oneRequest') : t('manyRequests', count);
}

/** A server's figures, of which those that are zero are left out. */
export function outcomeTexts({ answered, failed, tried, milliseconds }: ServerSummary): string[] {
  return [
    ...(answered > 0 ? [t('answeredCount', answered)] : []),
    ...(failed > 0 ? [t('failedCount', failed)] : []),
    ...(tried > 0 ? [t('triedCount', tried)] : []),
    ...(milliseconds === undefined ? [] : [t('firstByte', durationText(milliseconds))]),
  ];
}
