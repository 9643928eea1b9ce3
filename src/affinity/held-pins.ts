import { kindOf } from '../origin/cookies/cookie-kinds.js';
import type { CookieAttributes } from '../origin/types.js';
import { isSecure, isWithin, whyNotSent } from '../switching/application.js';
import type { AffinityEvidence, CarriedToken, IssuedToken, Token } from './affinity-evidence.js';

/** An affinity cookie that the browser was given or has sent, and the server that it leads to. */
export interface HeldPin extends Token {
  origin: string;
  cookieStore?: string;
  server: string;
  /** From when on a request could have carried it. */
  since: number;
  /** Absent where the response that set it was not seen. */
  attributes?: CookieAttributes;
  hasPath?: boolean;
  expiresAt?: number;
  /** False while it may be a mere label, or a cookie that the browser never stored. */
  isProven: boolean;
  /** The latest requests that its pool answered, as `requestLine` gives them. */
  requests: string[];
}

const maxPins = 50;
const rememberedRequests = 10;
const maxRequestLine = 100;
/** A call can be reported as sent a moment after its cookies were chosen, and so miss one that another call got. */
const parallelMilliseconds = 250;

export function requestLine({ method, address }: AffinityEvidence): string {
  return `${method} ${address.pathname.replace(/;.*/s, '')}`.slice(0, maxRequestLine);
}

/** Cookies know no ports and no schemes. */
export function pinsFor(held: readonly HeldPin[], { address, cookieStore }: AffinityEvidence): HeldPin[] {
  return held.filter((pin) => pin.cookieStore === cookieStore && new URL(pin.origin).hostname === address.hostname);
}

export function isSameToken(one: Token, other: Token): boolean {
  return one.name === other.name && one.mark === other.mark;
}

/** Whether the issued cookie takes the place of the held one in the browser. */
export function overwrites({ name, attributes }: IssuedToken, pin: HeldPin): boolean {
  const { path, domain } = pin.attributes ?? attributes;
  return name === pin.name && path === attributes.path && domain === attributes.domain;
}

/**
 * What the browser holds after a response. `jar` is what it was found to hold for that address, where it was asked.
 * Returns `held` itself if nothing is new.
 */
export function withResponse(held: readonly HeldPin[], evidence: AffinityEvidence, jar?: Token[]): readonly HeldPin[] {
  const before = pinsFor(held, evidence);
  let pins = before;
  for (const token of evidence.request?.carried ?? []) pins = withCarried(pins, token, evidence);
  for (const token of evidence.issued) pins = withIssued(pins, token, evidence, jar);
  if (JSON.stringify(pins) === JSON.stringify(before)) return held;
  return [...held.filter((pin) => !before.includes(pin)), ...pins].slice(-maxPins);
}

function withCarried(pins: HeldPin[], token: CarriedToken, evidence: AffinityEvidence): HeldPin[] {
  const { server, issued, address, request } = evidence;
  const known = pins.find((pin) => isSameToken(pin, token));
  if (known) {
    if (known.server !== server) return pins;
    // A cookie that merely labels each response is set every time.
    const isProven = known.isProven || isBalancers(known) || !issued.some(({ name }) => name === known.name);
    return pins.map((pin) => (pin === known ? { ...pin, isProven, requests: withRequest(pin, evidence) } : pin));
  }

  // A switch, another tab or a script has changed the cookie.
  const outdated = pins.filter(
    (pin) =>
      pin.name === token.name &&
      isWithin(address.pathname, pin.attributes?.path ?? '/') &&
      !request?.carried.some((other) => isSameToken(pin, other)),
  );
  const others = pins.filter((pin) => !outdated.includes(pin));
  if (server === undefined || !token.leadsHere) return others;
  const { attributes, hasPath } = outdated[0] ?? {};
  return [...others, { ...newPin(token, server, evidence), attributes, hasPath }];
}

function withIssued(
  pins: HeldPin[],
  token: IssuedToken,
  evidence: AffinityEvidence,
  jar: Token[] | undefined,
): HeldPin[] {
  const { server, address, time, isCall } = evidence;
  const { attributes, hasPath } = token;
  const old = pins.find((pin) => overwrites(token, pin));
  if (old && isRefused(token, old, evidence, jar)) return pins;
  const others = pins.filter((pin) => pin !== old);
  if (server === undefined || attributes.lifetime === 0) return others;

  const pin: HeldPin = { ...newPin(token, server, evidence), attributes, hasPath };
  if (attributes.lifetime !== undefined) pin.expiresAt = time + attributes.lifetime * 1000;
  if (isCall) pin.since += parallelMilliseconds;
  if (old) pin.isProven = old.isProven;
  if (old?.server === server && old.origin === address.origin) {
    pin.since = old.since;
    pin.requests = withRequest(old, evidence);
  }
  // Calls to another origin go without credentials by default, so such a user was never pinned.
  if (jar && !jar.some(({ name }) => name === token.name) && !whyNotSent(attributes, address)) pin.isProven = false;
  return [...others, pin];
}

/** The browser takes no `Secure` cookie over plain HTTP, and none at all from a call without credentials. */
function isRefused(token: IssuedToken, old: HeldPin, evidence: AffinityEvidence, jar: Token[] | undefined): boolean {
  const { address, isCall, request } = evidence;
  if (token.attributes.secure && !isSecure(address)) return old.origin.startsWith('https:');
  if (jar) return jar.some((kept) => isSameToken(kept, old)) && !isSameToken(token, old);
  return isCall && request?.hasCookies === false && request.time > old.since;
}

function newPin({ name, mark }: Token, server: string, evidence: AffinityEvidence): HeldPin {
  const { address, cookieStore, time, issuedBefore } = evidence;
  const isSurveyed = !kindOf(name) && issuedBefore.some((cookie) => cookie.name === name && !cookie.byRule);
  const isProven = isBalancers({ name, mark }) || isSurveyed;
  return {
    name,
    mark,
    origin: address.origin,
    cookieStore,
    server,
    since: time,
    isProven,
    requests: [requestLine(evidence)],
  };
}

function isBalancers({ name }: Token): boolean {
  return kindOf(name) !== undefined;
}

function withRequest({ requests }: HeldPin, evidence: AffinityEvidence): string[] {
  const line = requestLine(evidence);
  return requests.includes(line) ? requests : [...requests, line].slice(-rememberedRequests);
}
