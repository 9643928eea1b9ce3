import { mayBePool, withCookieSources, withSightings } from '../origin/observations.js';
import type { Evidence, Naming, Observations } from '../origin/types.js';
import { withTrails } from './name-candidates.js';

/** A response, with what `nameServer` made of it. */
export type NamedResponse = Pick<Evidence, 'headers' | 'cookies' | 'fromCache'> & Naming;

/** Adds what a response shows about its site. Returns `before` itself if nothing is new, which is nearly always. */
export function observe(before: Observations, address: URL, response: NamedResponse): Observations {
  const { headers, cookies, fromCache, server, replayed } = response;
  const sightings = withSightings(before.sightings, address.host, response.sightings);
  const cookieSources = fromCache ? before.cookieSources : withCookieSources(before.cookieSources, address, cookies);
  // A cache repeats even a request's id.
  const needsName = !fromCache && !replayed && (!server || mayBePool(server));
  const trails = needsName ? withTrails(before.trails, address.host, headers) : before.trails;
  const isSame = sightings === before.sightings && cookieSources === before.cookieSources && trails === before.trails;
  return isSame ? before : { sightings, cookieSources, trails };
}
