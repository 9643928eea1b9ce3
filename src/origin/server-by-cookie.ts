import { type CookieKind, cookieKinds, kindOf, renamedKind } from '../http/cookie-kinds.js';
import { splitPair, splitSetCookie } from '../http/cookies.js';
import { headerValues } from '../http/headers.js';
import { isGatewayError } from '../http/responses.js';
import { hasVaried } from './seen-names.js';
import { readsName } from './rules.js';
import type { AffinityCookie, Evidence, NameRule, Naming, Server } from './types.js';

export function namingByCookieRule(evidence: Evidence, rule: NameRule): Naming {
  const cookies = evidence.cookies.filter(({ name }) => readsName(rule, 'cookie', name));
  return choose(evidence, cookies, (usable) => {
    const cookie = agreed(usable);
    return cookie?.byRule ? cookie : undefined;
  });
}

export function namingByAffinity(evidence: Evidence): Naming {
  return choose(evidence, evidence.cookies, strongest);
}

type Pick = (cookies: readonly AffinityCookie[]) => AffinityCookie | undefined;

/** A cookie that the response set states a name. One that the request merely carried suggests it, at best. */
function choose(evidence: Evidence, cookies: readonly AffinityCookie[], pick: Pick): Naming {
  if (cookies.length === 0) return {};

  const current = cookies.filter((cookie) => !isReplaced(cookie, evidence));
  const cookie = pick(current.filter((other) => other.setBy === undefined)) ?? pick(current);
  if (cookie?.server === undefined) return {};

  const { server: name, name: source, byRule = false, setBy } = cookie;
  const server: Server = { name, from: 'cookie', source, byRule };
  if (cookie.attributes) return confirmDefault(server, evidence);
  if (setBy !== undefined) return { withheld: { reason: 'foreignCookie', name, source, setBy } };
  if (isGatewayError(evidence.status)) return { withheld: { reason: 'gatewayError', name, source } };
  return { server: { ...server, unconfirmed: 'carried' } };
}

/** Jetty calls every server `node0` by default, and so does many a farm call its first. */
function confirmDefault(server: Server, { address, seenNames }: Evidence): Naming {
  const { name, source, byRule } = server;
  const defaults = byRule ? undefined : kindOf(source)?.defaults;
  if (!defaults) return { server };
  const isDoubtful = defaults.test(name) && !hasVaried(seenNames, address?.host, source);
  return { server: isDoubtful ? { ...server, unconfirmed: 'oneValue' } : server, sightings: [{ source, value: name }] };
}

/** A cookie that is known by its value alone is not recognised in the `Set-Cookie` that deletes or encrypts it. */
function isReplaced(cookie: AffinityCookie, { headers }: Evidence): boolean {
  if (cookie.attributes || kindOfRead(cookie) !== renamedKind) return false;
  const lines = headerValues(headers, 'set-cookie').flatMap(splitSetCookie);
  return lines.some((line) => splitPair(line)[0] === cookie.name);
}

/** A cookie that the response set beats one that the request carried, and then the stronger kind wins. */
function strongest(cookies: readonly AffinityCookie[]): AffinityCookie | undefined {
  const kinds = cookies.map(kindOfRead);
  const candidates = cookieKinds
    .filter((kind) => kinds.includes(kind))
    .flatMap((kind) => agreed(cookies.filter((_, index) => kinds[index] === kind)) ?? []);
  return candidates.find((cookie) => cookie.attributes) ?? candidates[0];
}

function kindOfRead({ name, server, byRule }: AffinityCookie): CookieKind | undefined {
  return kindOf(name) ?? (server !== undefined && !byRule ? renamedKind : undefined);
}

/** Cookies of one kind that disagree belong to different pools or paths, and nothing says which one was used. */
function agreed(cookies: readonly AffinityCookie[]): AffinityCookie | undefined {
  const set = cookies.filter((cookie) => cookie.attributes);
  const current = set.length > 0 ? set.filter((cookie) => cookie.attributes?.lifetime !== 0) : cookies;
  const [first] = current;
  return first?.server !== undefined && current.every(({ server }) => server === first.server) ? first : undefined;
}
