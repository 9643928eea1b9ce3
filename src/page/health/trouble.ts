import { sumOf } from '../../text/collections.js';
import type { PageEvidence } from '../findings/page-evidence.js';
import { gravities, gravityOf, type PageRequest, type RequestToServer } from '../requests/request-log.js';
import { ownFailures, requestOfPage } from '../requests/summarise-requests.js';
import type { PageView } from '../view-page.js';
import { mayHaveSickServer, type ServerSummary, summariseHealth } from './summarise-health.js';

/** What the tooltip says has gone wrong. */
export interface Trouble {
  /** The gravest failure of the page on screen, and how many others it has had. */
  failure?: RequestToServer & { others: number };
  /** The server that has been failing on the site, where the page's own failure is not as grave. */
  failing?: ServerSummary & { lastFailure: PageRequest };
  slow: ServerSummary[];
  /** A 401 or 403 is often a site's way of saying that nobody is signed in. */
  marksIcon: boolean;
}

export function troubleOf(evidence: PageEvidence): Trouble {
  const summaries = summariseHealth(evidence.health?.filter(mayHaveSickServer), evidence.now);
  const gravest = gravestFailure(evidence);
  const gravity = gravest ? gravityOf(gravest.request) : 0;
  const failing = gravity >= gravities.serverFault ? undefined : findFailing(summaries, evidence.page);
  const isRoutine = gravity <= gravities.routine;
  const slow = summaries.filter((summary) => summary.slow);
  return {
    failure: isRoutine && failing ? undefined : gravest,
    failing,
    slow,
    marksIcon: !isRoutine || failing !== undefined || slow.length > 0,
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
export function gravestFailure({ page, requests }: PageEvidence): Trouble['failure'] {
  const { since = 0 } = page;
  const listed = ownFailures(requests, since);
  // Only the listed failures have a time.
  const count = since > 0 ? listed.length : sumOf(requests?.groups ?? [], ({ own, failed }) => (own ? failed : 0));
  const own = pageFailure(page);
  if (own) {
    // A fetched page is among the requests too.
    const isListed = listed.some(({ request }) => request.time === own.request.time);
    return { ...own, others: isListed ? count - 1 : count };
  }
  const rank = ({ server, request }: RequestToServer): number =>
    2 * gravityOf(request) + Number((server ?? request.tried) !== undefined);
  const gravest = listed.sort((a, b) => rank(a) - rank(b)).at(-1);
  return gravest && { ...gravest, others: count - 1 };
}

function pageFailure({ response, method = 'GET' }: PageView): RequestToServer | undefined {
  return response && response.status >= 500 ? requestOfPage(response, method) : undefined;
}
