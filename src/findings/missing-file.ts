import type { PageRequest } from '../requests/request-log.js';
import { shownNameOf, type PageEvidence } from './page-evidence.js';

/** The site does not have a script or a style sheet that its own page asks for. */
export interface MissingFile {
  kind: 'missingFile';
  /** As it is shown. */
  server?: string;
  request: PageRequest;
}

export function findMissingFile(evidence: PageEvidence): MissingFile | undefined {
  for (const { own, host, server, failures } of evidence.requests?.groups ?? []) {
    const request = own && failures.find(isMissingFile);
    if (request) return { kind: 'missingFile', server: server && shownNameOf(evidence, host, server), request };
  }
  return undefined;
}

function isMissingFile({ type, status }: PageRequest): boolean {
  return (type === 'script' || type === 'stylesheet') && (status === 404 || status === 410);
}
