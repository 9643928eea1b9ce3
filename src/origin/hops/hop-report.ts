import type { Hop } from '../types.js';

/** What one header says about a hop. Several headers may describe the same hop. */
export interface HopReport {
  /** Absent where the header reports an outcome, and not whose it is. */
  name?: string | undefined;
  kind: Hop['kind'];
  outcome?: Hop['outcome'];
  /** `Varnish`, `Cloudflare`. */
  product?: string | undefined;
}

/** The headers that tell of a response's origin, by lower-case name, with repeats joined. */
export type Fields = ReadonlyMap<string, string>;

/** Any word by which a cache says that it answered from its store. */
export const hitWord = /hit|stale|updating|revalidated|refresh_unmodified/i;

const hit = /^(?:(?:\w+_|refresh|origin ?shield ?)?hit|stale|updating|revalidated|tcp_refresh_unmodified)(?![a-z])/i;
const miss =
  /^(?:(?:\w+_)?miss|expired|bypass|dynamic|pass|notcacheable|hit[-_ ]?(?:for[-_ ]?)?(?:pass|miss))(?![a-z])/i;

/** Reads `HIT`, `TCP_MISS`, `RefreshHit from cloudfront` and the like. */
export function readOutcome(text: string | undefined): Hop['outcome'] {
  if (text === undefined) return undefined;
  if (miss.test(text)) return 'miss';
  return hit.test(text) ? 'hit' : undefined;
}
