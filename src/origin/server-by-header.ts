import { meaningOf } from '../http/header-meanings.js';
import { headerValues, maxHeaderLength, maxHops, splitList } from '../http/headers.js';
import type { Fields } from '../http/hops/grammars.js';
import {
  cleanName,
  isGroupName,
  isHopName,
  isLookAlike,
  isNumberedHost,
  isPoolName,
  isSiteName,
  isUnset,
  isUpstreamAddress,
  splitNames,
} from '../http/look-alikes.js';
import { isGatewayError } from '../http/responses.js';
import { mask } from '../http/secrets.js';
import { isUnanswered, type ServerHeader, serverHeaders } from '../http/server-headers.js';
import { hasVaried } from './seen-names.js';
import { applyRule } from './rules.js';
import { chooseTier } from './tiers.js';
import type { Doubt, Evidence, NameRule, Naming, Server } from './types.js';

/** What one header says. */
export interface HeaderNaming extends Naming {
  /**
   * Present where the name does not show by its form that it is a host's. It is `weak` while it may be a pool's, and
   * pools differ from path to path, so a second value does not lift a header that often holds one.
   */
  standing?: 'confirmed' | 'weak';
  /** The servers that a proxy gave up on before it went to another. */
  retried?: string[];
}

const ranks = new Map(serverHeaders.map((header, rank) => [header.name.toLowerCase(), { header, rank }]));

/** What each of the response's known headers says, strongest header first. */
export function namingsByHeader(fields: Fields, evidence: Evidence): HeaderNaming[] {
  const found = [];
  for (const [key, value] of fields) {
    const known = ranks.get(key);
    if (known) found.push({ value, ...known });
  }
  return found.sort((a, b) => a.rank - b.rank).map(({ header, value }) => readHeader(header, value, fields, evidence));
}

export function namingByHeaderRule(fields: Fields, evidence: Evidence, rule: NameRule): Naming {
  const value = fields.get(rule.name.toLowerCase());
  if (value === undefined) return {};
  const naming: Naming = rule.pattern
    ? { server: toServer(applyRule(rule, value), rule.name) }
    : readHeader({ name: rule.name, holds: 'name' }, value, fields, evidence, true);
  const { server, tiers = [] } = naming;
  if (!server) return naming;
  return [server.name, ...tiers].some((name) => name.includes(mask))
    ? {}
    : { ...naming, server: { ...server, byRule: true } };
}

function toServer(name: string | undefined, source: string, unconfirmed?: Doubt): Server | undefined {
  if (name === undefined) return undefined;
  return { name, from: 'header', source, byRule: false, ...(unconfirmed && { unconfirmed }) };
}

function readHeader(
  header: ServerHeader,
  value: string,
  fields: Fields,
  evidence: Evidence,
  byRule = false,
): HeaderNaming {
  const { name: source, holds } = header;
  const members = header.read?.(value, fields) ?? splitNames(value);
  const { answered, tried } = dropRetries(members, header, fields, evidence.status);
  const names = [...new Set(answered.flatMap((member) => cleanName(member) ?? []))].filter(
    (name) => !isUnset(name) && (byRule || canBeServer(name, header, fields, evidence)),
  );
  names.splice(maxHops);
  const tier = names.length > 1 ? chooseTier(names, source, fields, evidence) : undefined;
  const name = tier?.name ?? names[0];
  const retried = value.includes(',') ? retriesIn(source, evidence) : undefined;
  if (name === undefined) {
    return tried === undefined ? { retried } : { retried, withheld: { reason: 'tried', name: tried, source } };
  }

  const isGeneric = holds !== 'name';
  if (isGeneric && isHopName(name)) return {};
  const isUnnumbered = isGeneric && !provesItself(name, header, evidence);
  const isPool = isUnnumbered && isPoolName(name);
  let doubt: Doubt | undefined;
  if (tier && !tier.isSettled) doubt = 'tiers';
  else if (header.isByProxy && isGatewayError(evidence.status)) doubt = 'tried';
  else if (isPool) doubt = 'pool';
  else if (isUnnumbered && !hasVaried(evidence.seenNames, evidence.address?.host, source)) doubt = 'oneValue';

  const naming: HeaderNaming = { server: toServer(name, source, doubt), retried };
  if (isUnnumbered) naming.standing = holds === 'hostOrPool' || doubt ? 'weak' : 'confirmed';
  if (tier) naming.tiers = names;
  if (tier && !tier.isSettled) naming.sightings = tier.sightings;
  else if (isGeneric && !isPool) naming.sightings = [{ source, value: name }];
  return naming;
}

/**
 * nginx parts its attempts with commas. After ` : ` comes an internal redirect, and a second line of the header is
 * another proxy's, so neither says that the server before it failed.
 */
function retriesIn(source: string, { headers }: Evidence): string[] {
  return headerValues(headers, source.toLowerCase())
    .flatMap((line) => line.slice(0, maxHeaderLength).split(' : '))
    .flatMap((group) => splitList(group).filter(isUpstreamAddress).slice(0, -1))
    .flatMap((address) => cleanName(address) ?? []);
}

/** Takes out the servers that a proxy tried in vain. `tried` is the last of them, where none answered. */
function dropRetries(
  members: string[],
  header: ServerHeader,
  fields: Fields,
  status: number | undefined,
): { answered: string[]; tried?: string } {
  if (header.wasOnlyTried?.(fields, status)) {
    return { answered: [], tried: cleanName(members.findLast((member) => !isUnset(member) && !isGroupName(member))) };
  }
  const last = members.findLast(isUpstreamAddress);
  if (isUnanswered(fields, status)) {
    // With every server down, nginx writes the name of their group.
    const end = members.findIndex((member) => isUpstreamAddress(member) || (status === 502 && isGroupName(member)));
    return { answered: end < 0 ? members : members.slice(0, end), tried: cleanName(last) };
  }
  // nginx writes `-` for a part of the request that went to no server, such as an error page of its own.
  const answering = members.at(-1) === '-' ? undefined : last;
  return { answered: members.filter((member) => member === answering || !isUpstreamAddress(member)) };
}

const randomId = /^(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|[\da-f]{32})$/i;

function canBeServer(name: string, { holds, isByProxy }: ServerHeader, fields: Fields, { address }: Evidence): boolean {
  for (const [header, value] of fields) if (value === name && meaningOf(header).isRequestId) return false;
  // A proxy may know its origin only by the site's name.
  if (holds === 'name') return !(isByProxy && isSiteName(name, address));
  return !isLookAlike(name) && !isSiteName(name, address) && (holds === 'id' || !randomId.test(name));
}

/** Whether one response is enough to take a generic header's value for a host. */
function provesItself(name: string, { holds }: ServerHeader, { address }: Evidence): boolean {
  // Pools in nginx and Varnish are often written with underscores, and hosts hardly ever.
  if (holds === 'hostOrPool' && /_[^/]*$/.test(name)) return false;
  // On shop24.example, the digits in `shop24` count nothing.
  return isNumberedHost(name) && address?.hostname.split('.').at(-2) !== name.toLowerCase();
}
