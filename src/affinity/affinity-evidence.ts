import { parseSetCookies } from '../origin/cookies/parse-cookies.js';
import { headerValues } from '../origin/headers.js';
import type { AffinityCookie, CookieAttributes } from '../origin/types.js';
import { cookiesOf, wasSet, type Pin } from '../sites/pins.js';
import type { Exchange } from '../tabs/fact-queries.js';
import type { Message, Redirected, Responded } from '../tabs/facts.js';
import { cookieChecksum } from '../tabs/rule-cookies.js';
import type { ResponseView } from '../tabs/view-response.js';

/** An affinity cookie, reduced to what tells one server's from another's. */
export interface Token {
  name: string;
  /** From `markOf`. */
  mark: number;
}

export interface CarriedToken extends Token {
  /** The value is known to be the one for the server that answered. */
  leadsHere: boolean;
}

export interface IssuedToken extends Token {
  attributes: CookieAttributes;
  /** False where the browser had to take the path from the request. */
  hasPath: boolean;
}

/** What one response from the network says about affinity. */
export interface AffinityEvidence {
  address: URL;
  method: string;
  time: number;
  cookieStore?: string;
  /** The page made the request as a call. */
  isCall: boolean;
  /** Absent where it is not sure which server saw this request. */
  server?: string;
  /** Absent where the request was not heard, such as the call that woke the background. */
  request?: { time: number; carried: CarriedToken[]; hasCookies: boolean; crossSite: boolean };
  issued: IssuedToken[];
  /** The names of the cookies that the server has been seen to issue, with their paths. */
  issuedBefore: { name: string; path: string; byRule?: boolean }[];
}

/** Balancers add dates and sessions to a value, so the server in it counts where there is one. */
export function markOf({ name, server, value }: AffinityCookie): number {
  return cookieChecksum(name, server ?? value ?? '');
}

/** `pins` add the cookies that a survey has shown to pin a server, whatever they are called. */
export function readAffinity(
  { sent, response }: Exchange<Responded | Redirected>,
  view: ResponseView,
  pins: readonly Pin[],
): AffinityEvidence {
  const server = answeringServer(view);
  const learnt = pins.flatMap(({ cookies }) => cookies);
  const serversOwn = cookiesOf(pins, server).filter(wasSet);

  const carried = (sent ? cookiesIn(sent, learnt) : []).filter(tellsServersApart).map((cookie) => ({
    name: cookie.name,
    mark: markOf(cookie),
    leadsHere: cookie.server === server || serversOwn.some((own) => markOf(own) === markOf(cookie)),
  }));
  return {
    address: new URL(response.url),
    method: response.method,
    time: response.time,
    cookieStore: response.cookieStore,
    isCall: response.inDocument !== undefined,
    server,
    request: sent && {
      time: sent.time,
      carried,
      hasCookies: sent.cookieChecksums.length > 0,
      crossSite: sent.crossSite === true,
    },
    issued: issuedBy(response, learnt),
    issuedBefore: serversOwn.map(({ name, attributes, byRule }) => ({ name, path: attributes?.path ?? '/', byRule })),
  };
}

/** A cache replays the name of another request's server, and a proxy's error names one that it only tried. */
function answeringServer({ server, replayed, status }: ResponseView): string | undefined {
  const isUnsure = replayed !== undefined || server?.unconfirmed === 'tiers' || (status >= 502 && status <= 504);
  return isUnsure ? undefined : server?.name;
}

function tellsServersApart({ server, value }: AffinityCookie): boolean {
  return (server ?? value) !== undefined;
}

function cookiesIn({ cookies, cookieChecksums }: Message, learnt: AffinityCookie[]): AffinityCookie[] {
  const isFurther = ({ name, value }: AffinityCookie): boolean =>
    value !== undefined &&
    !cookies.some((cookie) => cookie.name === name) &&
    cookieChecksums.includes(cookieChecksum(name, value));
  return [...cookies, ...learnt.filter(isFurther)];
}

function issuedBy(response: Responded | Redirected, learnt: AffinityCookie[]): IssuedToken[] {
  const read = cookiesIn(response, learnt);
  const lines = headerValues(response.headers, 'set-cookie');
  return parseSetCookies(response.headers, response.url).flatMap(({ name, attributes }) => {
    // A learnt cookie can come with the value for a server that the survey did not meet.
    const cookie = read.find((one) => one.name === name) ?? (learnt.some((one) => one.name === name) && { name });
    const isPin = cookie && (tellsServersApart(cookie) || attributes.lifetime === 0 || !read.includes(cookie));
    const hasPath = lines.some((line) => line.startsWith(`${name}=`) && /;\s*path\s*=\s*\//i.test(line));
    return isPin ? { name, mark: markOf(cookie), attributes, hasPath } : [];
  });
}
