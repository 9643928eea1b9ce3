import { headerValue } from '../../http/headers.js';
import { sumOf } from '../../text/collections.js';
import { isRefusal } from '../contrast/clues.js';
import type { Step } from '../contrast/steps.js';
import { type Finding, findingsOf, timeOf } from '../findings/findings.js';
import { clearedAt, type PageEvidence } from '../findings/page-evidence.js';
import { gravities, gravityOf, type PageRequest, type RequestToServer } from '../requests/request-log.js';
import { ownFailures, requestOfPage } from '../requests/summarise-requests.js';
import { type PageView, repeatableAddress } from '../view-page.js';
import { type HostHealth, isRecent } from './health-record.js';
import { type ServerSummary, summariseHealth } from './summarise-health.js';

/** What has gone wrong, as the tooltip, the popup and the report tell it. */
export interface Trouble {
  findings: Finding[];
  /** The gravest failure of the page on screen, and how many others it has had. */
  failure?: RequestToServer & { others: number };
  /** The server that has been failing on the site, where the page's own failure is not as grave. */
  failing?: ServerSummary & { lastFailure: PageRequest };
  /** The site is surely at fault, and lately. A 4xx is as often the user's mistake, or says that nobody is signed in. */
  marksIcon: boolean;
}

export function troubleOf(evidence: PageEvidence): Trouble {
  const { page, health = [], now, waiting } = evidence;
  const findings = findingsOf(evidence);
  const gravest = gravestFailure(evidence);
  const gravity = gravest ? gravityOf(gravest.request) : 0;
  const withFailures = health.filter(({ servers }) => servers.some(({ lastFailure }) => lastFailure));
  const failing = gravity >= gravities.serverFault ? undefined : findFailing(summariseHealth(withFailures, now), page);
  const isSitesFault = ({ request }: RequestToServer): boolean =>
    gravityOf(request) >= gravities.broken && isRecent(request.time, now);
  return {
    findings,
    failure: gravity <= gravities.routine && failing ? undefined : gravest,
    failing,
    marksIcon:
      findings.some((finding) => isRecent(timeOf(finding), now)) ||
      failing !== undefined ||
      [...listedFailures(evidence), ...pageFailure(evidence, 500)].some(isSitesFault) ||
      waiting.some(({ hang, since }) => hang?.isSure && since > clearedAt(evidence)),
  };
}

/**
 * A server counts as failing from its second failure, since one alone is told only on the page that met with it.
 * A server that a proxy tried in vain for this page counts at once: the retry worked, so no request shows as failed.
 */
function findFailing(summaries: ServerSummary[], { response }: PageView): Trouble['failing'] {
  const found = summaries.find(
    ({ failures, tried, lastFailure }) =>
      failures > 1 || (tried > 0 && (lastFailure?.time ?? 0) >= (response?.time ?? Infinity)),
  );
  return found?.lastFailure && { ...found, lastFailure: found.lastFailure };
}

/** The page's own response outranks its requests. Among equals, one with a server tells more, and then the latest. */
export function gravestFailure(evidence: PageEvidence): Trouble['failure'] {
  const { page, requests } = evidence;
  const [listed, hangs] = [listedFailures(evidence), hangsOf(evidence)];
  // Only the listed failures have a time.
  const isWholeLog = page.since === undefined && listed.length === ownFailures(requests).length;
  const logged = isWholeLog ? sumOf(requests?.groups ?? [], ({ own, failed }) => (own ? failed : 0)) : listed.length;
  const count = logged + hangs.length;
  const [own] = pageFailure(evidence, 500);
  if (own) {
    // A fetched page is among the requests too.
    const isListed = listed.some(({ request }) => request.time === own.request.time);
    return { ...own, others: isListed ? count - 1 : count };
  }
  const rank = ({ server, request }: RequestToServer): number =>
    2 * gravityOf(request) + Number((server ?? request.tried) !== undefined);
  const gravest = [...listed, ...hangs].sort((a, b) => rank(a) - rank(b)).at(-1);
  return gravest && { ...gravest, others: count - 1 };
}

/** The one request that the popup and the report put beside the trouble. A refusal is none, but may have a clue. */
export function requestInTrouble(
  evidence: PageEvidence,
  { findings, failure, failing }: Trouble,
): RequestToServer | undefined {
  const [finding] = findings;
  if (finding && 'step' in finding) return requestOfStep(finding.origin, finding.step);
  if (finding && 'request' in finding) {
    const isMeant = ({ request }: RequestToServer): boolean => request.id === finding.request.id;
    return listedFailures(evidence).find(isMeant) ?? evidence.requests?.builds.find(isMeant);
  }
  if (finding) return undefined;
  if (failure && (!failing || gravityOf(failure.request) >= gravities.broken)) return failure;
  if (failing) return { ...failing, request: failing.lastFailure };
  return pageFailure(evidence, 400)[0] ?? refusalOnTheWay(evidence);
}

/** Every request whose address is kept so that it can be repeated. */
export function checkableRequests(evidence: PageEvidence): PageRequest[] {
  const { requests, health = [] } = evidence;
  const stepsOf = ({ origin, steps, checked }: HostHealth): RequestToServer[] =>
    [...steps, ...(checked ? [checked.step] : [])].map((step) => requestOfStep(origin, step));
  return [
    ...health.flatMap(stepsOf),
    ...(requests?.builds ?? []),
    ...ownFailures(requests),
    ...pageFailure(evidence, 400),
  ]
    .map(({ request }) => request)
    .concat(health.flatMap(({ servers }) => servers.flatMap(({ lastFailure }) => lastFailure ?? [])))
    .filter(({ url }) => url !== undefined)
    .sort((a, b) => a.time - b.time);
}

function listedFailures(evidence: PageEvidence): RequestToServer[] {
  return ownFailures(evidence.requests, Math.max(evidence.page.since ?? 0, clearedAt(evidence)));
}

function hangsOf(evidence: PageEvidence): RequestToServer[] {
  return evidence.waiting.flatMap(({ origin, method, path, type, since, hang }) => {
    if (!hang || since <= clearedAt(evidence)) return [];
    const { waited, pinnedTo } = hang;
    return { origin, request: { id: '', time: since, method, path, type, cached: false, waited, pinnedTo } };
  });
}

function pageFailure(evidence: PageEvidence, fromStatus: number): RequestToServer[] {
  const { page } = evidence;
  const { response, method = 'GET', requestHeaders = [] } = page;
  if (!response || response.status < fromStatus || response.time <= clearedAt(evidence)) return [];
  const failure = requestOfPage(response, method);
  const { url, shown, isRoot } = repeatableAddress(page) ?? {};
  if (isRoot || url !== shown) return [failure];
  const sentWith = { accept: headerValue(requestHeaders, 'accept') || undefined, hasCookies: true };
  return [{ ...failure, request: { ...failure.request, url, sentWith } }];
}

/** The redirect that turned the user away to the page on screen. */
function refusalOnTheWay({ page, health = [] }: PageEvidence): RequestToServer | undefined {
  const times = page.redirects.map(({ time }) => time);
  const refusals = health.flatMap(({ origin, steps }) =>
    steps
      .filter((step) => times.includes(step.time) && isRefusal(steps, step))
      .map((step) => requestOfStep(origin, step)),
  );
  return refusals[0];
}

function requestOfStep(origin: string, step: Step): RequestToServer {
  return { origin, server: step.server, request: { ...step, id: '', cached: false } };
}
