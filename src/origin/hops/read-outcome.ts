import type { Hop } from '../types.js';

/** Any word by which a cache says that it answered from its store. */
export const hitWord = /hit|stale|updating|revalidated|refresh_unmodified/i;

const hit = /^(?:(?:\w+_|refresh|origin ?shield ?)?hit|stale|updating|revalidated|tcp_refresh_unmodified)(?![a-z])/i;
const miss = /^(?:(?:\w+_)?miss|expired|bypass|dynamic|pass|hit[-_ ]?(?:for[-_ ]?)?(?:pass|miss))(?![a-z])/i;

/** Reads `HIT`, `TCP_MISS`, `RefreshHit from cloudfront` and the like. */
export function readOutcome(text: string | undefined): Hop['outcome'] {
  if (text === undefined) return undefined;
  if (miss.test(text)) return 'miss';
  return hit.test(text) ? 'hit' : undefined;
}
