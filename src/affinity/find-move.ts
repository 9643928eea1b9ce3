import { barePath } from '../http/addresses.js';
import { kindOf } from '../http/cookie-kinds.js';
import { whyNotSent } from '../http/cookies.js';
import { isSessionCookie } from '../http/secrets.js';
import { kinship } from '../origin/pools.js';
import type { AffinityCookie } from '../origin/types.js';
import { truncate } from '../text/printable.js';
import { type AffinityEvidence, leadsHere, requestLine } from './evidence.js';
import { type HeldEntry, heldFor, overwrites } from './holds.js';
import { isSameCookie, type Ledger } from './ledger.js';

/** Why a request did not reach the server that the browser was pinned to. */
export type MoveCause =
  // The cookie was sent.
  | 'ignored'
  | 'replaced'
  // It was not sent.
  | 'expired'
  | 'path'
  | 'secure'
  | 'sameSite'
  | 'noCredentials'
  // The browser refused to store it.
  | 'sameSiteNone'
  | 'domain';

/** A pinned user was answered by another server of the same pool. */
export interface Move {
  cause: MoveCause;
  origin: string;
  from: string;
  to: string;
  /** The affinity cookie's name. */
  cookie: string;
  /** The cookie's attribute that kept it from being sent, as in `Path=/app`. */
  attribute?: string;
  /** The request's path, where the page made it as a call. */
  call?: string;
}

type Cause = Pick<Move, 'cause' | 'attribute'>;

const maxShownLength = 60;
/** `Expires` and `Date` have whole seconds, and the browser stores a cookie before it reports the response. */
const expirySlackMilliseconds = 1000;

/** The pin that should have led this request to another server than the one that answered. */
export function findBrokenPin(ledger: Ledger, evidence: AffinityEvidence): HeldEntry | undefined {
  const { server, request } = evidence;
  const held = heldFor(ledger, evidence);
  const carried = request?.carried ?? [];
  const wasCarried = (pin: HeldEntry): boolean => carried.some((cookie) => isSameCookie(cookie, pin));
  const isHonoured =
    carried.some((cookie) => leadsHere(cookie, evidence)) ||
    held.some((pin) => pin.leadsTo === server && wasCarried(pin));
  // The user's own switch, or another tab, has put a value in the cookie that nothing is known about.
  const wasChanged = held.some((pin) => !wasCarried(pin) && carried.some(({ name }) => name === pin.name));
  if (server === undefined || isHonoured || wasChanged) return undefined;

  // The balancer's cookie for the server outranks a session's or a group's, and of its twins the one that was sent.
  const rank = (pin: HeldEntry): number =>
    (isSessionCookie(pin.name) || kindOf(pin.name)?.picksGroup ? 2 : 0) + (wasCarried(pin) ? 0 : 1);
  return held
    .filter((pin) => pin.hold.isProven && !pin.hasFormerName && pin.leadsTo !== server && isFromSamePool(pin, evidence))
    .sort((a, b) => rank(a) - rank(b))[0];
}

/**
 * Whether the server that answered stands in for the pinned one. A site's `/blog` or `/api` often goes to a pool of its
 * own, which gets the cookie and has no use for it. No response says which pool it came from, so it takes the very
 * request that the pinned server answered before, or else two of three signs: the server issues the same cookie, its
 * name is a peer's, and the request is for the same part of the site.
 */
function isFromSamePool(pin: HeldEntry, evidence: AffinityEvidence): boolean {
  const { address, server, issued, issuedBefore } = evidence;
  const pinned = new URL(pin.origin);
  if (pinned.protocol === address.protocol && pinned.port !== address.port) return false;

  const sameName = issued.filter(({ name }) => name === pin.name);
  const issuesCookie =
    sameName.some((cookie) => overwrites(cookie, pin) || (cookie.lacksPath && pin.lacksPath)) ||
    issuedBefore.some(({ name, attributes }) => name === pin.name && attributes?.path === pin.attributes?.path);
  // The same name under another path is that pool's own cookie.
  if (sameName.length > 0 && !issuesCookie) return false;

  const line = requestLine(evidence);
  const { requests } = pin.hold;
  if (requests.includes(line)) return true;
  const kin = kinship(server, pin.leadsTo);
  const shares = (part: RegExp): boolean => requests.some((one) => part.exec(one)?.[0] === part.exec(line)?.[0]);
  if (issuesCookie) return kin === 'peers' || kin === 'wordless' || shares(firstSegment);
  return kin === 'peers' && shares(firstFolder);
}

const firstSegment = /\/[^/]*/;
const firstFolder = /\/[^/]*\//;

/**
 * Says why a pin did not hold, or nothing where the evidence does not tell, as after the user cleared their cookies.
 * A call needs `jar`, the cookies that the browser holds for its address after the response.
 */
export function explainMove(pin: HeldEntry, evidence: AffinityEvidence, jar: AffinityCookie[] = []): Move | undefined {
  const { address, server = '', isCall } = evidence;
  const cause = causeOf(pin, evidence, jar);
  const call = isCall ? truncate(barePath(address.pathname), maxShownLength) : undefined;
  return cause && { ...cause, origin: address.origin, from: pin.leadsTo, to: server, cookie: pin.name, call };
}

function causeOf(pin: HeldEntry, evidence: AffinityEvidence, jar: AffinityCookie[]): Cause | undefined {
  const { request, issued, isCall, time } = evidence;
  const replacement = issued.find((cookie) => overwrites(cookie, pin) && !isSameCookie(cookie, pin));
  // Signing out deletes the cookie, and the response that does so may come from anywhere.
  if (replacement?.attributes.lifetime === 0) return undefined;
  if (request?.carried.some((cookie) => isSameCookie(cookie, pin)))
    return { cause: replacement ? 'replaced' : 'ignored' };
  if ((request?.time ?? time) < pin.hold.since) return undefined;

  const withheld = whyWithheld(pin, evidence);
  if (withheld ?? (pin.attributes && whyNotSent(pin.attributes, evidence.address))) return withheld;
  const tookReplacement = replacement !== undefined && jar.some((cookie) => isSameCookie(cookie, replacement));
  const hasExpired = (request?.time ?? time) >= (pin.hold.expiresAt ?? Infinity) - expirySlackMilliseconds;
  const isStillHeld = jar.some((cookie) => isSameCookie(cookie, pin));
  if (hasExpired && (!isCall || tookReplacement)) return { cause: 'expired' };
  if (!isCall) return undefined;

  // A call without credentials neither sends the cookie nor stores the new one.
  if (isStillHeld && (request ? !request.hasCookies : replacement)) return { cause: 'noCredentials' };
  return !request && tookReplacement ? { cause: 'replaced' } : undefined;
}

/** The attribute for which a browser leaves a cookie out of this request. */
function whyWithheld(
  pin: HeldEntry,
  { address, method, isCall, request, issued }: AffinityEvidence,
): Cause | undefined {
  const reissued = issued.find(({ name }) => name === pin.name);
  const attributes = pin.attributes ?? reissued?.attributes;
  if (!attributes) return undefined;
  const { domain = '', secure, sameSite, path } = attributes;

  const cause = whyNotSent(attributes, address);
  if (cause === 'secure') return { cause };
  if (cause === 'domain') return { cause, attribute: `Domain=${truncate(domain, maxShownLength)}` };
  // A balancer that issues no cookie outside the path does not mean to pin those requests.
  if (cause === 'path') return reissued && { cause, attribute: `Path=${truncate(path, maxShownLength)}` };
  if (sameSite === 'none' && !secure && request && (pin.isIssued || reissued)) return { cause: 'sameSiteNone' };
  if (!request?.crossSite || sameSite === 'none') return undefined;
  if (sameSite === 'strict') return { cause: 'sameSite', attribute: 'SameSite=Strict' };
  // Chromium takes a cookie without the attribute as Lax.
  // Shown by browser-quirks.test.ts: "a cookie without SameSite".
  return isCall || method !== 'GET' ? { cause: 'sameSite', attribute: 'SameSite=Lax' } : undefined;
}
