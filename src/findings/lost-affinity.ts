import type { Move } from '../affinity/move.js';
import { shownNameOf, type PageEvidence } from './page-evidence.js';

/** The page, or one of its calls, left the server that the user was pinned to. The names are as they are shown. */
export interface LostAffinity extends Move {
  kind: 'lostAffinity';
}

export function findLostAffinity(evidence: PageEvidence): LostAffinity | undefined {
  const { move, response } = evidence.page;
  // Only a redirect on the way strayed, such as the one from HTTP to HTTPS.
  if (!move || (move.call === undefined && response?.server?.name === move.from)) return undefined;
  const shown = (server: string): string => shownNameOf(evidence, move.host, server);
  return { ...move, kind: 'lostAffinity', from: shown(move.from), to: shown(move.to) };
}
