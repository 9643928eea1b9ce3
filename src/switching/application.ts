// One host can serve several applications, each from a pool with a cookie of its own. This tells them apart.
import type { CookieAttributes } from '../origin/types.js';
import { cookiesOf, type Pin, type PinCookie } from '../sites/pins.js';
import { areTwins } from './pinning-cookies.js';

export interface Application {
  /** The path of its cookies. */
  path: string;
  /** The names of its cookies. */
  names: string[];
  /** Its servers, each with the cookies that lead to it in this application. */
  pins: Pin[];
}

/** The application that answers at an address. `current` is the server that last did so, if that is known. */
export function applicationAt(pins: readonly Pin[], address: URL, current?: string): Application {
  const usable = (cookies: PinCookie[]): PinCookie[] =>
    cookies.filter(({ attributes }) => !attributes || !whyNotSent(attributes, address)).map(asStored);
  const everyServers = usable(pins.flatMap(({ cookies }) => cookies));
  const ofCurrent = usable(cookiesOf(pins, current));
  // Two pools can both have their cookie on `/`, and only the current server shows which of the names counts here.
  const own = innermost(ofCurrent.length > 0 ? ofCurrent : everyServers);
  const path = own[0] ? pathOf(own[0]) : '/';
  const isOwnName = ({ name }: PinCookie): boolean => own.some((cookie) => areTwins(cookie.name, name));

  // A balancer that gives no `Path` leaves the same cookie in several folders, and what it set in one works in all.
  const samePool = cookiesOf(pins, current)
    .filter(({ name, value }) => own.some((cookie) => cookie.name === name && cookie.value === value))
    .map(pathOf);

  const members = pins.flatMap(({ server, cookies }) => {
    const here = usable(cookies).filter((cookie) => pathOf(cookie) === path);
    if (here.some(isOwnName)) return [{ server, cookies: here }];
    const elsewhere = cookies.find((cookie) => isOwnName(cookie) && samePool.includes(pathOf(cookie)));
    const moved = elsewhere?.attributes && { ...elsewhere, attributes: { ...elsewhere.attributes, path } };
    const movedHere = usable(moved ? [moved] : []);
    return movedHere.length > 0 ? [{ server, cookies: movedHere }] : [];
  });
  return { path, names: [...new Set(own.map(({ name }) => name))], pins: members };
}

/** Those with the longest path, which a browser sends first. */
export function innermost<Cookie extends PinCookie>(cookies: readonly Cookie[]): Cookie[] {
  const longest = Math.max(...cookies.map((cookie) => pathOf(cookie).length));
  return cookies.filter((cookie) => pathOf(cookie).length === longest);
}

/** An IP address or a name with no dot has no subdomains, so a browser stores its `Domain` cookie as host-only. */
function asStored(cookie: PinCookie): PinCookie {
  const { attributes } = cookie;
  const isHostOnly = attributes?.domain !== undefined && /^(?:[\d.]+|[^.]+)$/.test(attributes.domain);
  return isHostOnly ? { ...cookie, attributes: { ...attributes, domain: undefined } } : cookie;
}

function pathOf({ attributes }: PinCookie): string {
  return attributes?.path ?? '/';
}

export type NotSent = 'domain' | 'secure' | 'path';

/** The attribute that keeps a browser from sending a cookie to an address. */
export function whyNotSent({ domain, secure, path }: CookieAttributes, address: URL): NotSent | undefined {
  if (domain !== undefined && !`.${address.hostname}`.endsWith(`.${domain}`)) return 'domain';
  if (secure && !isSecure(address)) return 'secure';
  return isWithin(address.pathname, path) ? undefined : 'path';
}

/** Browsers take `Secure` cookies from the machine itself without TLS. */
export function isSecure({ protocol, hostname }: URL): boolean {
  return protocol === 'https:' || /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|\[::1\])$/.test(hostname);
}

/** A cookie for `/admin` goes to `/admin/users`, and not to `/administrator`. */
export function isWithin(requested: string, path: string): boolean {
  return requested === path || requested.startsWith(path.endsWith('/') ? path : `${path}/`);
}
