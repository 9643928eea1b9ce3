import type { Move } from '../../affinity/find-move.js';
import { isMissingFile, type PageRequest } from '../requests/request-log.js';
import { ownFailures } from '../requests/summarise-requests.js';
import type { SessionLoss } from '../sessions/find-losses.js';
import { findMixedBuilds, type MixedBuilds } from './mixed-builds.js';
import { type PageEvidence, provenNameOf, shownNameOf } from './page-evidence.js';

/** A cause of trouble that the evidence proves. */
export type Finding = MixedBuilds | LostAffinity | LostSession | MissingFile;

/** The most telling first, since the popup shows only one. */
const finders: ((evidence: PageEvidence) => Finding | undefined)[] = [
  findMixedBuilds,
  findLostAffinity,
  findLostSession,
  findMissingFile,
];

export function findingsOf(evidence: PageEvidence): Finding[] {
  return evidence.page.noName === 'ignored' ? [] : finders.flatMap((find) => find(evidence) ?? []);
}

/** The page, or one of its calls, left the server that the user was pinned to. The names are as they are shown. */
export interface LostAffinity extends Move {
  kind: 'lostAffinity';
}

function findLostAffinity(evidence: PageEvidence): LostAffinity | undefined {
  const { move, response } = evidence.page;
  // Only a redirect on the way strayed, such as the one from HTTP to HTTPS.
  if (!move || (move.call === undefined && response?.server?.name === move.from)) return undefined;
  const shown = (server: string): string => shownNameOf(evidence, move.origin, server);
  return { ...move, kind: 'lostAffinity', from: shown(move.from), to: shown(move.to) };
}

/** A server does not have a script or a style sheet that its site's page asks for. */
export interface MissingFile {
  kind: 'missingFile';
  /** As it is shown. */
  server?: string;
  request: PageRequest;
}

/** The first such file, since later failures often follow from it. */
function findMissingFile(evidence: PageEvidence): MissingFile | undefined {
  const failure = ownFailures(evidence.requests, evidence.page.since).find(({ request }) => isMissingFile(request));
  return failure && { kind: 'missingFile', server: provenNameOf(evidence, failure), request: failure.request };
}

/** The names are as they are shown. */
export interface LostSession extends SessionLoss {
  kind: 'lostSession';
}

/** The user is on another page, or several, by the time that they wonder why they were signed out. */
const shownMilliseconds = 10 * 60_000;

/** The latest loss that this page met with, or that came shortly before it on its host or on the way to it. */
function findLostSession(evidence: PageEvidence): LostSession | undefined {
  const { address, redirects, response, documentId } = evidence.page;
  const pageTime = response?.time ?? redirects.at(-1)?.time ?? 0;
  const isOfPage = (loss: SessionLoss): boolean => {
    if (loss.documentId !== undefined && loss.documentId === documentId) return true;
    // A connection's session ends with its page.
    if (loss.inParameter && loss.documentId !== undefined) return false;
    return loss.time <= pageTime && pageTime - loss.time < shownMilliseconds;
  };
  const addresses = [...redirects.map(({ url }) => new URL(url)), ...(address ? [address] : [])];
  const losses = addresses.flatMap((url) => evidence.siteOf(url).losses ?? []).filter(isOfPage);
  const loss = losses.sort((a, b) => a.time - b.time).at(-1);
  if (!loss) return undefined;

  const shown = (server: string): string => shownNameOf(evidence, loss.origin, server);
  const isSure = losses.some((other) => other.isSure && other.refusedBy === loss.refusedBy);
  return { ...loss, kind: 'lostSession', isSure, refusedBy: shown(loss.refusedBy), heldBy: shown(loss.heldBy) };
}
