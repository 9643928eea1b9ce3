import { kindOf, kindOfValue } from '../http/cookie-kinds.js';
import { isSecure, type StoredCookie } from '../http/cookies.js';
import { readCookie } from '../origin/read-cookies.js';
import type { Route } from '../settings/settings.js';
import { type CookieChange, expired, isSamePlace, plainAttributes } from './cookie-changes.js';
import { cookiesOf, type Pin } from './ledger.js';
import type { Switch } from './switches.js';

/** How long a route's header is sent. */
export const routeMs = 30 * 60_000;

/** A route as it is sent: `X-Canary: always` or `canary=always`. */
export function routeText({ header, cookie = '', value }: Route): string {
  return header === undefined ? `${cookie}=${value}` : `${header}: ${value}`;
}

/**
 * Chromium refuses an expression that spells out a host of about 90 characters.
 * Shown by switch-jar.test.ts: "a route reaches a canary past a pin".
 */
const maxHostInExpression = 64;

/**
 * Conditions for the requests that get a route's header: those of one host and port, and over TLS if the site has it.
 * Only an expression can allow for a login in the address, and only a plain filter for any length.
 */
export function routedAddresses({ protocol, host }: URL): ({ regexFilter: string } | { urlFilter: string })[] {
  const schemes = protocol === 'https:' ? ['https', 'wss'] : ['http', 'https', 'ws', 'wss'];
  if (host.length > maxHostInExpression) return schemes.map((scheme) => ({ urlFilter: `|${scheme}://${host}/` }));
  const tls = protocol === 'https:' ? 's' : 's?';
  return [{ regexFilter: `^(?:http|ws)${tls}://(?:[^/@]*@)?${host.replace(/[.[\]]/g, '\\$&')}/` }];
}

export function outranksRoutes({ name, value }: StoredCookie): boolean {
  return (kindOf(name) ?? kindOfValue(value))?.outranksRoutes === true;
}

/** Where a route's cookie goes if neither the browser nor the balancer has one of that name. */
export function newRouteCookie(name: string, value: string, address: URL, path: string): StoredCookie {
  const secure = address.protocol === 'https:' || (isSecure(address) && /^__(?:Host|Secure)-/i.test(name));
  return { ...plainAttributes, name, value, secure, path: /^__Host-/i.test(name) ? '/' : path };
}

/** Takes away the cookies of other servers' routes, which a balancer puts before its own cookie. */
export function leaveRoutes(
  routes: ReadonlyMap<string, Route>,
  server: string,
  held: readonly StoredCookie[],
): CookieChange[] {
  const others = [...routes].flatMap(([name, route]) => (name === server ? [] : route));
  return held
    .filter(({ name, value }) => others.some((route) => route.cookie === name && route.value === value))
    .map((before) => ({ before, after: expired(before) }));
}

/**
 * The cookies to write when a header ends. The balancer may have pinned the browser to the route's server meanwhile,
 * and the route would then never end. A cookie that leads to another known server was someone's choice, and stays.
 */
export function planRelease(
  { server, pinnedBy = [], withholdsPins }: Switch,
  held: readonly StoredCookie[],
  pins: readonly Pin[],
): StoredCookie[] {
  const released = held.flatMap((cookie) => {
    const leadsTo = (name: string): boolean =>
      cookiesOf(pins, name).some((pin) => pin.name === cookie.name && pin.value === cookie.value);
    const before = pinnedBy.find((earlier) => isSamePlace(earlier, cookie));
    if (before?.value === cookie.value) return [];
    // No pin is known of a site that has just been ignored.
    const mayLeadThere = pins.length === 0 && readCookie(cookie.name, cookie.value, [])?.value !== undefined;
    if (leadsTo(server) || mayLeadThere) return before ?? expired(cookie);
    return before && !pins.some((pin) => leadsTo(pin.server)) ? before : [];
  });
  if (!withholdsPins) return released;
  return [...released.filter((cookie) => !pinnedBy.some((pin) => isSamePlace(pin, cookie))), ...pinnedBy];
}
