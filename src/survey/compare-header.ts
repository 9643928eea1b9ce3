import { roleOf } from './header-roles.js';
import type { Profile } from './profile-servers.js';
import { sameApartFromNames } from './same-apart-from-names.js';
import { isSteady } from './sample.js';
import { groupServers, toDifference, type ServerGroups } from './server-groups.js';
import type { Difference } from './types.js';

const moment = /^(?:\w{3}, \d\d \w{3} \d{4} |\d{4}-\d\d-\d\d[T ])\d\d:\d\d|^1\d{9}(?:\d{3}|\.\d+)?$/;

/** `bodyGroups` is empty where bodies could not be compared. */
export function compareHeader(name: string, profiles: readonly Profile[], bodyGroups: ServerGroups): Difference[] {
  const role = roleOf(name);
  if (role === 'volatile' || role === 'identity') return [];
  const valueOf = (profile: Profile): string | null => profile.samples[0]?.headers.get(name) ?? null;
  const isSteadyOnEach = (read: (headers: ReadonlyMap<string, string>) => unknown): boolean =>
    profiles.every(({ samples }) => isSteady(samples, ({ headers }) => read(headers)));

  if (name === 'content-length') {
    return isSteadyOnEach((headers) => headers.get(name)) ? compareLengths(bodyGroups, valueOf) : [];
  }

  if (!isSteadyOnEach((headers) => headers.has(name))) return [];
  const byPresence = groupServers(profiles, (a, b) => (valueOf(a) === null) === (valueOf(b) === null));
  // A policy with a nonce in it has no steady value, but can still be missing from one server.
  if (!isSteadyOnEach((headers) => headers.get(name))) return toDifference(name, byPresence, valueOf);

  const groups = groupServers(profiles, (a, b) => {
    const [left, right] = [valueOf(a), valueOf(b)];
    if (left === null || right === null) return left === right;
    return sameApartFromNames({ text: left, aliases: a.aliases }, { text: right, aliases: b.aliases });
  });
  if (byPresence.length > 1) return toDifference(name, groups, valueOf);
  if (role === 'digest' && followsName(bodyGroups, valueOf)) return toDifference(name, bodyGroups, valueOf);

  // Such as a start-up time, or an id that each server has of its own.
  const isPerServer = groups.length === profiles.length && groups.length > 2;
  const isMoment = profiles.every((profile) => moment.test(valueOf(profile) ?? ''));
  return role === 'other' && (isPerServer || isMoment) ? [] : toDifference(name, groups, valueOf);
}

/** A length counts only beside a difference in the body. Alone, a counter or a name with one more digit explains it. */
function compareLengths(bodyGroups: ServerGroups, valueOf: (profile: Profile) => string | null): Difference[] {
  const lengths = bodyGroups.flatMap((group) => [...new Set(group.map(valueOf))]);
  const tellsGroupsApart = !lengths.includes(null) && new Set(lengths).size === lengths.length;
  return tellsGroupsApart ? toDifference('content-length', bodyGroups, valueOf) : [];
}

/** Whether the servers' own names in otherwise equal pages explain why a digest, such as an ETag, differs. */
function followsName(bodyGroups: ServerGroups, valueOf: (profile: Profile) => string | null): boolean {
  const pairs = bodyGroups.flatMap((group) =>
    group.flatMap((a, index) => group.slice(index + 1).map((b) => ({ a, b }))),
  );
  const differsWith = (trait: 'hash' | 'bytes'): boolean =>
    pairs.every(({ a, b }) => (valueOf(a) === valueOf(b)) === (a.body?.[trait] === b.body?.[trait]));
  const holdsSize = (profile: Profile): boolean =>
    [10, 16].some((radix) => profile.body && valueOf(profile)?.includes(profile.body.bytes.toString(radix)));
  const isBySize = differsWith('bytes') && bodyGroups.flat().every(holdsSize);
  return pairs.some(({ a, b }) => valueOf(a) !== valueOf(b)) && (differsWith('hash') || isBySize);
}
