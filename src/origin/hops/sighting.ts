import type { Hop } from '../types.js';

/** One header's word about a hop. Several may tell of the same one. */
export interface Sighting {
  /** Absent where the header reports an outcome, and not whose it is. */
  name?: string | undefined;
  kind: Hop['kind'];
  outcome?: Hop['outcome'];
  /** `Varnish`, `Cloudflare`. */
  product?: string | undefined;
}

/** The headers that tell of a response's origin, by lower-case name, with repeats joined. */
export type Fields = ReadonlyMap<string, string>;
