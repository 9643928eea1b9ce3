import type { Observations, Server } from './types.js';

export const noObservations: Observations = { sightings: [], cookieSources: [], trails: [] };

/** Whether a host has sent two different values in a header or cookie. */
export function hasVaried(observed: Observations | undefined, host: string | undefined, source: string): boolean {
  return observed?.sightings.some((seen) => seen.varied && seen.source === source && seen.host === host) ?? false;
}

/** For a name that was read earlier and stored: its host may have shown a second value since. */
export function isStillUnconfirmed(
  { source, unconfirmed }: Pick<Server, 'source' | 'unconfirmed'>,
  host: string,
  observed: Observations | undefined,
): boolean {
  return unconfirmed === 'oneValue' ? !hasVaried(observed, host, source) : unconfirmed !== undefined;
}
