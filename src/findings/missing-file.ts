import { isCode } from '../requests/builds.js';
import type { PageRequest } from '../requests/request-log.js';
import { ownFailures } from '../requests/summarise-requests.js';
import { provenNameOf, type PageEvidence } from './page-evidence.js';

/** A server does not have a script or a style sheet that its site's page asks for. */
export interface MissingFile {
  kind: 'missingFile';
  /** As it is shown. */
  server?: string;
  request: PageRequest;
}

/** The first such file, since later failures often follow from it. */
export function findMissingFile(evidence: PageEvidence): MissingFile | undefined {
  const failure = ownFailures(evidence.requests, evidence.page.since).find(({ request }) => isMissingFile(request));
  return failure && { kind: 'missingFile', server: provenNameOf(evidence, failure), request: failure.request };
}

/** A cached answer says nothing of what the server has now. */
export function isMissingFile(request: PageRequest): boolean {
  const { status, fault, cached } = request;
  return isCode(request) && !cached && (status === 404 || status === 410 || fault === 'html');
}
