import { describeFinding } from '../extension/ui/describe-finding.js';
import { failureLine, nameWithDoubt } from '../extension/ui/describe-health.js';
import { durationText, firstLine } from '../extension/ui/describe-requests.js';
import { t } from '../extension/ui/t.js';
import { bareAddress, shortAddress, webUrl } from '../src/http/addresses.js';
import { hostOfUrl } from '../src/http/domains.js';
import type { RequestDetails } from '../src/page/events/quirks.js';
import type { Finding } from '../src/page/findings/findings.js';
import type { PageEvidence } from '../src/page/findings/page-evidence.js';
import { isHeldOpen, minWaitMilliseconds } from '../src/page/health/no-answer.js';
import { gravityOf, type RequestGroup } from '../src/page/requests/request-log.js';
import { printable } from '../src/text/printable.js';
import { counted } from '../src/text/words.js';
import type { ContextListener } from './hear-context.js';

/** One of Playwright's annotations. */
export interface Note {
  type: 'server' | 'finding' | 'failed request' | 'servers' | 'earlier page';
  description: string;
}

const mostFailures = 10;

/** What a context met with, the most telling first, since a terminal shows only the start of an attachment. */
export function describeContext({ record, waiting }: ContextListener): Note[] {
  const { left, shown, findings } = record.conclude();
  const evidence = shown.at(-1) ?? record.evidenceOf(0);
  const { groups } = record.all;
  const own = groups.filter((group) => group.own);
  return [
    ...notes('server', shown.map(pageLine)),
    ...notes(
      'finding',
      findings.map((finding) => findingLine(evidence, finding)),
    ),
    ...notes('failed request', [...failureLines(evidence, groups), ...waitingLines(evidence, waiting, own)]),
    ...notes(
      'servers',
      [...new Set(own.map(({ host }) => host))].map((host) => hostLine(evidence, host, own)),
    ),
    ...notes('earlier page', left.map(pageLine)),
  ];
}

export function noteLine({ type, description }: Note): string {
  return `${type.charAt(0).toUpperCase()}${type.slice(1)}: ${description}`;
}

function notes(type: Note['type'], descriptions: string[]): Note[] {
  // The tooltip's lines start with what is here the type.
  return descriptions.map((text) => ({
    type,
    description: printable(text.replace(new RegExp(`^${type}: `, 'i'), '')),
  }));
}

function findingLine(evidence: PageEvidence, finding: Finding): string {
  const { line, sentence, advice } = describeFinding(evidence, finding);
  if (finding.kind === 'slowServer') return line ?? sentence;
  return advice === undefined ? sentence : `${sentence} ${advice}`;
}

export function pageLine(evidence: PageEvidence): string {
  const { address } = evidence.page;
  const name = firstLine(evidence).replace(t('serverLine', ''), '');
  return address ? `${name}, ${bareAddress(address)}` : name;
}

/** The site's own come first, and among them the gravest. */
function failureLines(evidence: PageEvidence, groups: RequestGroup[]): string[] {
  const failures = groups
    .flatMap((group) => group.failures.map((request) => ({ ...group, request })))
    .sort((a, b) => +b.own - +a.own || gravityOf(b.request) - gravityOf(a.request) || a.request.time - b.request.time)
    .slice(0, mostFailures);
  const lines = failures.map((failure) => {
    const { method, path, requestId } = failure.request;
    const host = failure.host === evidence.page.address?.host ? '' : failure.host;
    const line = failureLine(evidence, failure, `${method} ${host}${path}`);
    return requestId ? `${line} (${requestId.source}: ${requestId.value})` : line;
  });
  const more = groups.reduce((sum, { failed }) => sum + failed, -lines.length);
  return more > 0 ? [...lines, t('failureLineMore', more)] : lines;
}

/** A test that runs out of time was often waiting for one of these. */
function waitingLines({ page }: PageEvidence, waiting: RequestDetails[], own: RequestGroup[]): string[] {
  const domains = own.map(({ origin }) => hostOfUrl(origin)?.domain);
  return waiting.slice(0, mostFailures).flatMap(({ url, method, type, timeStamp }) => {
    const [address, waited] = [webUrl(url), Date.now() - timeStamp];
    const isOwn = type === 'main_frame' || domains.includes(hostOfUrl(url)?.domain);
    if (!address || !isOwn || waited < minWaitMilliseconds || isHeldOpen(url)) return [];
    return `still no answer after ${durationText(waited)}, ${method} ${shortAddress(address, page.address)}`;
  });
}

function hostLine(evidence: PageEvidence, host: string, groups: RequestGroup[]): string {
  const servers = groups
    .filter((group) => group.host === host)
    .sort((a, b) => b.failed - a.failed || b.count - a.count)
    .map(({ origin, server, tried, count, failed, cached, successes, failures }) => {
      const known = server ?? tried;
      const name =
        known === undefined ? t('unnamed') : nameWithDoubt(evidence, origin, known, successes[0] ?? failures[0]);
      const counts = [
        tried === undefined ? counted(count, 'request') : t('triedCount', count),
        ...(failed > 0 && tried === undefined ? [t('failedCount', failed)] : []),
        ...(cached > 0 ? [`${cached} ${t('noteCached')}`] : []),
      ];
      return `${name} (${counts.join(', ')})`;
    });
  return `${servers.join(', ')} at ${host}`;
}
