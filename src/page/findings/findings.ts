import type { Move } from '../../affinity/find-move.js';
import type { Contrast } from '../contrast/contrast.js';
import { contrastsOf } from '../contrast/find-contrasts.js';
import { isMissingFile, type PageRequest } from '../requests/request-log.js';
import { ownFailures } from '../requests/summarise-requests.js';
import { findMixedBuilds, type MixedBuilds } from './mixed-builds.js';
import { clearedAt, type PageEvidence, provenNameOf, shownNameOf } from './page-evidence.js';

/** A cause of trouble that the evidence proves. */
export type Finding = MixedBuilds | LostAffinity | Contrast | MissingFile;

/** The most telling first, and one of each kind. What the user has cleared is left out. */
export function findingsOf(evidence: PageEvidence): Finding[] {
  const { page, health = [], now } = evidence;
  if (page.noName === 'ignored') return [];
  const contrasts = health.flatMap((record) => contrastsOf(record, now));
  const isOfOutcome = ({ kind }: Contrast): boolean => kind === 'disagreement' || kind === 'lostSession';
  const ofKind = (kind: Contrast['kind']): Contrast[] => contrasts.filter((found) => found.kind === kind).slice(0, 2);
  const cleared = clearedAt(evidence);
  const ofPage = [findMixedBuilds(evidence), findLostAffinity(evidence), findMissingFile(evidence)];
  const [builds, move, missing] = ofPage.map((found) => (found && timeOf(found) > cleared ? found : undefined));
  const found = [builds, move, contrasts.find(isOfOutcome), missing, ...ofKind('slowServer'), ...ofKind('wrongClock')];
  return found.filter((finding) => finding !== undefined);
}

/** When it last showed. */
export function timeOf(finding: Finding): number {
  return finding.kind === 'lostAffinity' ? finding.time : ('step' in finding ? finding.step : finding.request).time;
}

/** The page, or one of its calls, left the server that the user was pinned to. The names are as they are shown. */
export interface LostAffinity extends Move {
  kind: 'lostAffinity';
  time: number;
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
  origin: string;
  request: PageRequest;
}

/** The first such file, since later failures often follow from it. */
function findMissingFile(evidence: PageEvidence): MissingFile | undefined {
  const failure = ownFailures(evidence.requests, Math.max(evidence.page.since ?? 0, clearedAt(evidence))).find(
    ({ request }) => isMissingFile(request),
  );
  return (
    failure && {
      kind: 'missingFile',
      server: provenNameOf(evidence, failure),
      origin: failure.origin,
      request: failure.request,
    }
  );
}
