import type { AffinityCookie } from '../origin/types.js';

export interface PinCookie extends AffinityCookie {
  /** A request carried it, and `attributes` are those that the browser holds it with. */
  sent?: boolean;
  /** In a survey's report, the server's other cookies of this kind, such as a twin. */
  companions?: AffinityCookie[];
}

/** The cookies that lead to one server. A name repeats where applications on several paths share the server. */
export interface Pin {
  server: string;
  cookies: PinCookie[];
}

const maxPins = 100;
/** A cookie with no `Path` gets a new one in every folder. */
const maxCookiesPerPin = 20;

/**
 * Notes that a live response from `server` came with these cookies. Returns `pins` itself if nothing is new.
 * A value that leads to two servers pins neither, which is what a cookie that the balancer ignores looks like.
 */
export function withPin(pins: readonly Pin[], server: string, seen: readonly PinCookie[]): readonly Pin[] {
  let result = pins;
  for (const cookie of seen.flatMap(({ companions = [], ...first }): PinCookie[] => [first, ...companions])) {
    if (cookie.value === undefined) continue;
    const isSame = (other: PinCookie): boolean => sharePlace(other, cookie) && other.value === cookie.value;
    const holder = result.find((pin) => pin.cookies.some(isSame));

    if (holder && holder.server !== server) {
      // Another server may have answered for one that is down, so a cookie that was set outranks one that was sent.
      if (!wasSet(cookie) && holder.cookies.filter(isSame).some(wasSet)) continue;
      result = replace(result, holder.server, (cookies) => cookies.filter((other) => !isSame(other)));
      if (!wasSet(cookie)) continue;
    }

    const known = cookiesOf(result, server).find((other) => sharePlace(other, cookie));
    if (known && (!wasSet(cookie) || (wasSet(known) && isSame(known)))) continue;
    result = replace(result, server, (cookies) => [...cookies.filter((other) => other !== known), cookie]);
  }
  return result;
}

export function cookiesOf(pins: readonly Pin[], server: string | undefined): PinCookie[] {
  return pins.find((pin) => pin.server === server)?.cookies ?? [];
}

export function wasSet({ attributes, sent }: PinCookie): boolean {
  return attributes !== undefined && !sent;
}

/** Two pools on two paths can use the same name, and even the same values. */
function sharePlace(one: PinCookie, other: PinCookie): boolean {
  const samePath = !one.attributes || !other.attributes || one.attributes.path === other.attributes.path;
  return one.name === other.name && samePath;
}

function replace(pins: readonly Pin[], server: string, change: (cookies: PinCookie[]) => PinCookie[]): Pin[] {
  const cookies = change(cookiesOf(pins, server)).slice(-maxCookiesPerPin);
  const others = pins.filter((pin) => pin.server !== server).slice(1 - maxPins);
  return cookies.length > 0 ? [...others, { server, cookies }] : others;
}
