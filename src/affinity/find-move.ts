import { isSessionCookie } from '../origin/cookies/secrets.js';
import { whyNotSent } from '../switching/application.js';
import { truncate } from '../text/printable.js';
import type { AffinityEvidence, Token } from './affinity-evidence.js';
import { isSameToken, overwrites, pinsFor, type HeldPin } from './held-pins.js';
import type { Move } from './move.js';
import { isSamePool } from './same-pool.js';

type Cause = Pick<Move, 'cause' | 'attribute'>;

const maxShownLength = 60;
/** `Expires` and `Date` have whole seconds, and the browser stores a cookie before it reports the response. */
const expirySlackMilliseconds = 1000;

/** The pin that should have led this request to another server than the one that answered. */
export function findBrokenPin(held: readonly HeldPin[], evidence: AffinityEvidence): HeldPin | undefined {
  const { server, request } = evidence;
  const pins = pinsFor(held, evidence);
  const carried = request?.carried ?? [];
  const wasCarried = (pin: HeldPin): boolean => carried.some((token) => isSameToken(token, pin));
  const isHonoured =
    carried.some(({ leadsHere }) => leadsHere) || pins.some((pin) => pin.server === server && wasCarried(pin));
  // The user's own switch, or another tab, has put a value in the cookie that nothing is known about.
  const wasChanged = pins.some((pin) => !wasCarried(pin) && carried.some(({ name }) => name === pin.name));
  if (server === undefined || isHonoured || wasChanged) return undefined;

  // The balancer's own cookie outranks a session's, and of its twins the one that was sent.
  const rank = (pin: HeldPin): number => (isSessionCookie(pin.name) ? 2 : 0) + (wasCarried(pin) ? 0 : 1);
  return pins
    .filter((pin) => pin.isProven && pin.server !== server && isSamePool(pin, evidence))
    .sort((a, b) => rank(a) - rank(b))[0];
}

/**
 * Says why a pin did not hold, or nothing where the evidence does not tell, as after the user cleared their cookies.
 * A call needs `jar`, the cookies that the browser holds for its address after the response.
 */
export function explainMove(pin: HeldPin, evidence: AffinityEvidence, jar: Token[] = []): Move | undefined {
  const { address, server = '', isCall } = evidence;
  const cause = causeOf(pin, evidence, jar);
  const call = isCall ? truncate(address.pathname.replace(/;.*/s, ''), maxShownLength) : undefined;
  return cause && { ...cause, host: address.host, from: pin.server, to: server, cookie: pin.name, call };
}

function causeOf(pin: HeldPin, evidence: AffinityEvidence, jar: Token[]): Cause | undefined {
  const { request, issued, isCall, time } = evidence;
  const replacement = issued.find((token) => overwrites(token, pin) && !isSameToken(token, pin));
  // Signing out deletes the cookie, and the response that does so may come from anywhere.
  if (replacement?.attributes.lifetime === 0) return undefined;
  if (request?.carried.some((token) => isSameToken(token, pin))) return { cause: replacement ? 'replaced' : 'ignored' };
  if ((request?.time ?? time) < pin.since) return undefined;

  const withheld = whyWithheld(pin, evidence);
  if (withheld ?? (pin.attributes && whyNotSent(pin.attributes, evidence.address))) return withheld;
  const tookReplacement = replacement !== undefined && jar.some((token) => isSameToken(token, replacement));
  const hasExpired = (request?.time ?? time) >= (pin.expiresAt ?? Infinity) - expirySlackMilliseconds;
  const isStillHeld = jar.some((token) => isSameToken(token, pin));
  if (hasExpired && (!isCall || tookReplacement)) return { cause: 'expired' };
  if (!isCall) return undefined;

  // A call without credentials neither sends the cookie nor stores the new one.
  if (isStillHeld && (request ? !request.hasCookies : replacement)) return { cause: 'noCredentials' };
  return !request && tookReplacement ? { cause: 'replaced' } : undefined;
}

/** The attribute for which a browser leaves a cookie out of this request. */
function whyWithheld(pin: HeldPin, { address, method, isCall, request, issued }: AffinityEvidence): Cause | undefined {
  const reissued = issued.find(({ name }) => name === pin.name);
  const attributes = pin.attributes ?? reissued?.attributes;
  if (!attributes) return undefined;
  const { domain = '', secure, sameSite, path } = attributes;

  const cause = whyNotSent(attributes, address);
  if (cause === 'secure') return { cause };
  if (cause === 'domain') return { cause, attribute: `Domain=${truncate(domain, maxShownLength)}` };
  // A balancer that issues no cookie outside the path does not mean to pin those requests.
  if (cause === 'path') return reissued && { cause, attribute: `Path=${truncate(path, maxShownLength)}` };
  if (sameSite === 'none' && !secure && request) return { cause: 'sameSiteNone' };
  if (!request?.crossSite || sameSite === 'none') return undefined;
  if (sameSite === 'strict') return { cause: 'sameSite', attribute: 'SameSite=Strict' };
  // Chromium takes a cookie without the attribute as Lax.
  return isCall || method !== 'GET' ? { cause: 'sameSite', attribute: 'SameSite=Lax' } : undefined;
}
