import { hashText } from '../text/hash-text.js';
import type { AffinityCookie, CookieSource, FirstSighting, Observations, Server, Sighting } from './types.js';

const maxSightings = 40;
const maxCookieSources = 100;

export const noObservations: Observations = { sightings: [], cookieSources: [], trails: [] };

/** Whether a host has sent two different values in a header or cookie. */
export function hasVaried(observed: Observations | undefined, host: string | undefined, source: string): boolean {
  return observed?.sightings.some((seen) => seen.varied && seen.source === source && seen.host === host) ?? false;
}

/** Whether the name is in doubt only for the header that it came from, so that a rule or another header may do better. */
export function mayBePool({ unconfirmed }: Server): boolean {
  return unconfirmed === 'oneValue' || unconfirmed === 'pool';
}

/** For a name that was read earlier and stored: its host may have shown a second value since. */
export function isStillUnconfirmed(
  { source, unconfirmed }: Pick<Server, 'source' | 'unconfirmed'>,
  host: string,
  observed: Observations | undefined,
): boolean {
  return unconfirmed === 'oneValue' ? !hasVaried(observed, host, source) : unconfirmed !== undefined;
}

/** Adds a response's doubtful values. Returns `known` itself if nothing is new. */
export function withSightings(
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

/** Notes that this host set these cookies. Returns `known` itself if nothing is new. */
export function withCookieSources(
  known: readonly CookieSource[],
  { host, hostname }: URL,
  cookies: readonly AffinityCookie[],
): readonly CookieSource[] {
  let result = known;
  for (const cookie of cookies) {
    if (!cookie.attributes || cookie.server === undefined) continue;
    const { domain, path } = cookie.attributes;
    // The browser refuses a cookie for another domain.
    if (domain !== undefined && !isWithin(hostname, domain)) continue;
    const source: CookieSource = { host, checksum: checksumOf(cookie), domain, path };
    const replaced = result.find((other) => isSameCookie(other, source));
    if (replaced?.host === host) continue;
    result = [...result.filter((other) => other !== replaced).slice(1 - maxCookieSources), source];
  }
  return result;
}

/** The other host or port that a carried cookie was seen to come from, unless this one set the same cookie too. */
export function foreignSourceOf(cookie: AffinityCookie, address: URL, observed: Observations): string | undefined {
  const checksum = checksumOf(cookie);
  const sources = observed.cookieSources.filter((source) => source.checksum === checksum && reaches(source, address));
  return sources.some(({ host }) => host === address.host) ? undefined : sources[0]?.host;
}

/** A rule may have read a secret by mistake, so the name itself is not kept. */
function checksumOf({ name, server = '' }: AffinityCookie): number {
  return hashText(`${name}=${server}`) >>> 8;
}

/** A cookie belongs to a domain or to a host's name, whatever the port. */
function placeOf({ domain, host }: CookieSource): string {
  return domain === undefined ? host.replace(/:\d+$/, '') : `.${domain}`;
}

function isSameCookie(a: CookieSource, b: CookieSource): boolean {
  return a.checksum === b.checksum && a.path === b.path && placeOf(a) === placeOf(b);
}

function reaches(source: CookieSource, { hostname }: URL): boolean {
  return source.domain === undefined ? placeOf(source) === hostname : isWithin(hostname, source.domain);
}

function isWithin(hostname: string, domain: string): boolean {
  return hostname === domain || hostname.endsWith(`.${domain}`);
}
