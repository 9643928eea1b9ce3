import type { AffinityCookie } from '../origin/types.js';

/** The cookies that lead to one server. */
export interface Pin {
  server: string;
  cookies: AffinityCookie[];
}

const maxPins = 100;

/**
 * Notes that a live response from `server` came with these cookies. Returns `pins` itself if nothing is new.
 * A value that leads to two servers pins neither, which is what a cookie that the balancer ignores looks like.
 */
export function withPin(pins: readonly Pin[], server: string, seen: readonly AffinityCookie[]): readonly Pin[] {
  let result = pins;
  for (const cookie of seen.filter(({ value }) => value !== undefined)) {
    const isSame = (other: AffinityCookie): boolean => other.name === cookie.name && other.value === cookie.value;
    const holder = result.find((pin) => pin.cookies.some(isSame));

    if (holder && holder.server !== server) {
      // Another server may have answered for one that is down, so a cookie that was set outranks one that was sent.
      if (!cookie.attributes && holder.cookies.find(isSame)?.attributes) continue;
      result = replace(result, holder.server, (cookies) => cookies.filter((other) => !isSame(other)));
      if (!cookie.attributes) continue;
    }

    const known = result.find((pin) => pin.server === server)?.cookies.find(({ name }) => name === cookie.name);
    if (known && (cookie.attributes ? known.attributes && isSame(known) : true)) continue;
    result = replace(result, server, (cookies) => [...cookies.filter((other) => other !== known), cookie]);
  }
  return result;
}

function replace(pins: readonly Pin[], server: string, change: (cookies: AffinityCookie[]) => AffinityCookie[]): Pin[] {
  const cookies = change(pins.find((pin) => pin.server === server)?.cookies ?? []);
  const others = pins.filter((pin) => pin.server !== server).slice(1 - maxPins);
  return cookies.length > 0 ? [...others, { server, cookies }] : others;
}
