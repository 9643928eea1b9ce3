import type { AffinityCookie } from '../origin/types.js';
import { wasSet, type Pin, type PinCookie } from '../sites/pins.js';
import { innermost } from './application.js';
import { areTwins } from './pinning-cookies.js';
import type { StoredCookie } from './plan-switch.js';

/**
 * Of the cookies that a request carried, those that led it to `server`. A request says nothing of a cookie's path, and
 * it also carries the cookies of every application further up, so each is looked up among those that the browser holds.
 */
export function placeSentCookies(
  sent: readonly AffinityCookie[],
  held: readonly StoredCookie[],
  pins: readonly Pin[],
  server: string,
  now: number,
): PinCookie[] {
  const placed = held.flatMap(({ name, value, expires, ...attributes }): PinCookie[] => {
    const cookie = sent.find((other) => other.name === name && other.value === value);
    const lifetime = expires === undefined ? undefined : Math.ceil(expires - now);
    return cookie ? [{ ...cookie, sent: true, attributes: { ...attributes, lifetime } }] : [];
  });
  // The browser may have replaced one since, and then the others could be taken for this application's.
  if (placed.length < sent.length) return [];

  const isAnothers = ({ name, value, attributes }: PinCookie): boolean =>
    pins
      .flatMap((pin) => (pin.server === server ? [] : pin.cookies.filter(wasSet)))
      .some((other) => other.name === name && other.value === value && other.attributes?.path === attributes?.path);
  const candidates = innermost(placed).filter((cookie) => !isAnothers(cookie));
  const naming = candidates.filter((cookie) => cookie.server === server);
  if (naming.length > 0) return naming;
  // Nothing says which of two balancers' cookies counted.
  return candidates.every(({ name }) => areTwins(name, candidates[0]?.name ?? '')) ? candidates : [];
}
