import { withTrails } from './name-candidates.js';
import type { Evidence, FirstSighting, Naming, SeenNames, Server, Sighting } from './types.js';

const maxSightings = 40;

export const noSeenNames: SeenNames = { sightings: [], trails: [] };

/** Whether a host has sent two different values in a header or cookie. */
export function hasVaried(seenNames: SeenNames | undefined, host: string | undefined, source: string): boolean {
  return seenNames?.sightings.some((seen) => seen.varied && seen.source === source && seen.host === host) ?? false;
}

/** Whether the name is in doubt only for the header that it came from, so that a rule or another header may do better. */
export function mayBePool({ unconfirmed }: Server): boolean {
  return unconfirmed === 'oneValue' || unconfirmed === 'pool';
}

/** For a name that was read earlier and stored: its host may have shown a second value since. */
export function isStillUnconfirmed(
  { source, unconfirmed }: Pick<Server, 'source' | 'unconfirmed'>,
  host: string,
  seenNames: SeenNames | undefined,
): boolean {
  return unconfirmed === 'oneValue' ? !hasVaried(seenNames, host, source) : unconfirmed !== undefined;
}

/** Adds a response's doubtful values. Returns `known` itself if nothing is new. */
function withSightings(
  known: readonly FirstSighting[],
  host: string,
  sightings: readonly Sighting[] = [],
): readonly FirstSighting[] {
  let result = known;
  for (const { source, value } of sightings) {
    const first = result.find((seen) => seen.source === source && seen.host === host);
    if (!first) result = [...result.slice(1 - maxSightings), { host, source, value, varied: false }];
    else if (!first.varied && first.value.toLowerCase() !== value.toLowerCase()) {
      result = [...result.filter((seen) => seen !== first), { ...first, varied: true }];
    }
  }
  return result;
}

/** A response, with what `nameServer` made of it. */
export type NamedResponse = Pick<Evidence, 'headers' | 'fromCache'> & Naming;

/** Adds what a response shows about its site. Returns `before` itself if nothing is new, which is nearly always. */
export function withSeenNames(before: SeenNames, { host }: URL, response: NamedResponse): SeenNames {
  const { headers, fromCache, server, replayed } = response;
  const sightings = withSightings(before.sightings, host, response.sightings);
  // A cache repeats even a request's id.
  const needsName = !fromCache && !replayed && (!server || mayBePool(server));
  const trails = needsName ? withTrails(before.trails, host, headers) : before.trails;
  return sightings === before.sightings && trails === before.trails ? before : { sightings, trails };
}
