import { maxHops } from '../http/headers.js';
import type { Fields, Hop } from '../http/hops/grammars.js';
import { noServerAsked } from '../http/look-alikes.js';
import { isGatewayError } from '../http/responses.js';
import { isUnanswered } from '../http/server-headers.js';
import { collectFields } from './fields.js';
import { namingByAffinity, namingByCookieRule } from './server-by-cookie.js';
import { type HeaderNaming, namingByHeaderRule, namingsByHeader } from './server-by-header.js';
import { findReplay, tracePath } from './trace-path.js';
import type { Evidence, NameRule, Naming, Origin } from './types.js';

/** The server that made a response: by the user's rules, else by a header, else by a cookie. */
export function nameServer(evidence: Evidence, rules: readonly NameRule[]): Naming {
  const fields = collectFields(evidence.headers, rules);
  const replayed = findReplay(fields, evidence.fromCache);
  const readings = readAll(fields, withoutIdleCookies(evidence, fields, replayed !== undefined), rules);

  const naming: Naming = {};
  const { server, tiers } = readings.find((reading) => reading.server) ?? {};
  const withheld = server ? undefined : readings.find((reading) => reading.withheld)?.withheld;
  const sightings = readings.flatMap((reading) => reading.sightings ?? []);
  if (server) naming.server = server;
  if (replayed) naming.replayed = replayed;
  if (tiers) naming.tiers = tiers;
  if (withheld) naming.withheld = withheld;
  if (sightings.length > 0) naming.sightings = sightings;
  const tried = evidence.fromCache ? [] : findTried(readings, naming, fields);
  if (tried.length > 0) naming.tried = tried;
  return naming;
}

/** A stored copy repeats the attempts of an earlier request, unless it stands in for a server that just failed. */
function findTried(readings: readonly HeaderNaming[], { server, replayed }: Naming, fields: Fields): string[] {
  const isStandIn = isUnanswered(fields, undefined);
  if (replayed && !isStandIn) return [];
  const tried = new Set<string>();
  for (const { retried = [], withheld } of readings) {
    for (const name of retried) tried.add(name);
    // A 502 that names its server may be that server's own, which nginx only passed on.
    if (withheld?.reason === 'tried' && (!server || isStandIn)) tried.add(withheld.name);
  }
  return [...tried].slice(0, maxHops);
}

/** The request's cookies steer only a request that the balancer passes on to a server. */
function withoutIdleCookies(evidence: Evidence, fields: Fields, isReplayed: boolean): Evidence {
  const { cookies, fromCache } = evidence;
  if (cookies.length === 0) return evidence;
  const isIdle = fromCache || isReplayed || noServerAsked.test(fields.get('x-responseorigin') ?? '');
  return isIdle ? { ...evidence, cookies: cookies.filter((cookie) => cookie.attributes) } : evidence;
}

/** What each source says, the most trusted first. A header that shows a host beats one that may hold a pool. */
function readAll(fields: Fields, evidence: Evidence, rules: readonly NameRule[]): HeaderNaming[] {
  const byHeader = namingsByHeader(fields, evidence);
  return [
    ...rules.map((rule) =>
      rule.from === 'cookie' ? namingByCookieRule(evidence, rule) : namingByHeaderRule(fields, evidence, rule),
    ),
    ...byHeader.filter(({ standing }) => standing === undefined),
    ...byHeader.filter(({ standing }) => standing === 'confirmed'),
    namingByAffinity(evidence),
    ...byHeader.filter(({ standing }) => standing === 'weak'),
  ];
}

/** The server that made a response, and the way from the browser to it. */
export function traceOrigin(evidence: Evidence, rules: readonly NameRule[]): Origin {
  const naming = nameServer(evidence, rules);
  const hops = tracePath(collectFields(evidence.headers, [])).map(({ name, kind, outcome, source }) => ({
    name: name ?? kind,
    kind,
    ...(outcome && { outcome }),
    source,
  }));
  return { ...naming, hops: [...hops, ...otherTiers(naming, hops)] };
}

/** The tiers in front of the server that no other header has shown, nearest the browser first. */
function otherTiers({ server, tiers }: Naming, hops: readonly Hop[]): Hop[] {
  if (!server || !tiers) return [];
  const outermostFirst = tiers[0] === server.name ? tiers.toReversed() : tiers;
  return outermostFirst
    .filter((name) => name !== server.name && !hops.some((hop) => hop.name.toLowerCase() === name.toLowerCase()))
    .slice(0, maxHops - hops.length)
    .map((name) => ({ name, kind: 'proxy', source: server.source }));
}

/** The server that a proxy last tried, where the response is that proxy's own error. */
export function lastTried({ server, tried }: Naming, status: number | undefined): string | undefined {
  return !server && isGatewayError(status) ? tried?.at(-1) : undefined;
}
