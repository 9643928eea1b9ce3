import { barePath } from '../http/addresses.js';
import { type CookieAttributes, cookieChecksum, parseSetCookies } from '../http/cookies.js';
import type { Header } from '../http/headers.js';
import { isGatewayError } from '../http/responses.js';
import type { AffinityCookie, Naming } from '../origin/types.js';
import { cookiesOf, isSameCookie, type Ledger, pinsOn, tellsOfServer, withoutShared } from './ledger.js';

export interface MessageCookies {
  cookies: AffinityCookie[];
  /** A `cookieChecksum` of every cookie, by which one that is learnt later is recognised without having been kept. */
  cookieChecksums: number[];
}

/** As much of a request and its response as bears on affinity. */
export interface CookieTraffic {
  /** Absent where the request was not heard, such as the call that woke the background. */
  sent?: MessageCookies & { time: number; crossSite?: boolean };
  response: MessageCookies & {
    url: string;
    method: string;
    status: number;
    time: number;
    headers: readonly Header[];
    cookieStore?: string;
    /** The document that made the request as a call. */
    inDocument?: string;
  };
}

export interface IssuedCookie extends AffinityCookie {
  attributes: CookieAttributes;
  lacksPath: boolean;
}

/** What one response from the network says about affinity. */
export interface AffinityEvidence {
  address: URL;
  method: string;
  time: number;
  cookieStore?: string;
  isCall: boolean;
  /** Absent where it is not sure which server saw this request. */
  server?: string;
  request?: { time: number; carried: AffinityCookie[]; hasCookies: boolean; crossSite: boolean };
  issued: IssuedCookie[];
  /** The cookies that the server had been seen to issue. */
  issuedBefore: AffinityCookie[];
}

/** The ledger adds the cookies that a survey has shown to pin a server, whatever they are called. */
export function readAffinity({ sent, response }: CookieTraffic, naming: Naming, ledger: Ledger): AffinityEvidence {
  const { url, method, status, time, cookieStore, inDocument } = response;
  const address = new URL(url);
  // A cache replays the name of another request's server, and a proxy's error names one that it only tried.
  const isUnsure = naming.replayed !== undefined || naming.server?.unconfirmed === 'tiers' || isGatewayError(status);
  const server = isUnsure ? undefined : naming.server?.name;
  const pins = withoutShared(pinsOn(ledger, address));
  const learnt = pins.flatMap(({ cookies }) => cookies);
  return {
    ...{ address, method, time, cookieStore, server },
    isCall: inDocument !== undefined,
    request: sent && {
      time: sent.time,
      carried: cookiesIn(sent, learnt).filter(tellsOfServer),
      hasCookies: sent.cookieChecksums.length > 0,
      crossSite: sent.crossSite === true,
    },
    issued: issuedBy(response, learnt),
    issuedBefore: cookiesOf(pins, server).filter(({ isIssued }) => isIssued),
  };
}

function cookiesIn({ cookies, cookieChecksums }: MessageCookies, learnt: AffinityCookie[]): AffinityCookie[] {
  const further = learnt.filter(
    ({ name, value = '' }) =>
      !cookies.some((cookie) => cookie.name === name) && cookieChecksums.includes(cookieChecksum(name, value)),
  );
  return [...cookies, ...further.map(({ name, server, value }) => ({ name, server, value }))];
}

function issuedBy(response: CookieTraffic['response'], learnt: AffinityCookie[]): IssuedCookie[] {
  const read = cookiesIn(response, learnt);
  return parseSetCookies(response.headers, response.url).flatMap(({ name, attributes, lacksPath }) => {
    const known = read.find((cookie) => cookie.name === name);
    // A learnt cookie can come with the value for a server that the survey did not meet.
    const counts = known ? tellsOfServer(known) || attributes.lifetime === 0 : learnt.some((one) => one.name === name);
    return counts ? { ...known, name, attributes, lacksPath } : [];
  });
}

/** Whether a carried cookie is known to be the one for the server that answered. */
export function leadsHere(cookie: AffinityCookie, { server, issuedBefore }: AffinityEvidence): boolean {
  return cookie.server === server || issuedBefore.some((own) => isSameCookie(own, cookie));
}

const maxRequestLine = 100;

export function requestLine({ method, address }: AffinityEvidence): string {
  return `${method} ${barePath(address.pathname)}`.slice(0, maxRequestLine);
}
