import { formCamps, toDifference, type Camps } from './compare.js';
import { roleOf } from './header-roles.js';
import type { Profile } from './profile-servers.js';
import { sameApartFromNames } from './same-apart-from-names.js';
import { isSteady } from './sample.js';
import type { Difference } from './types.js';

const moment = /^(?:\w{3}, \d\d \w{3} \d{4} |\d{4}-\d\d-\d\d[T ])\d\d:\d\d|^1\d{9}(?:\d{3}|\.\d+)?$/;

/** `bodyCamps` is empty where bodies could not be compared. */
export function compareHeader(name: string, profiles: readonly Profile[], bodyCamps: Camps): Difference[] {
  const role = roleOf(name);
  if (role === 'volatile' || role === 'identity') return [];
  const valueOf = (profile: Profile): string | null => profile.samples[0]?.headers.get(name) ?? null;
  const isSteadyOnEach = (read: (headers: ReadonlyMap<string, string>) => unknown): boolean =>
    profiles.every(({ samples }) => isSteady(samples, ({ headers }) => read(headers)));

  if (name === 'content-length') {
    return isSteadyOnEach((headers) => headers.get(name)) ? compareLengths(bodyCamps, valueOf) : [];
  }

  if (!isSteadyOnEach((headers) => headers.has(name))) return [];
  const byPresence = formCamps(profiles, (a, b) => (valueOf(a) === null) === (valueOf(b) === null));
  // A policy with a nonce in it has no steady value, but can still be missing from one server.
  if (!isSteadyOnEach((headers) => headers.get(name))) return toDifference(name, byPresence, valueOf);

  const camps = formCamps(profiles, (a, b) => {
    const [left, right] = [valueOf(a), valueOf(b)];
    if (left === null || right === null) return left === right;
    return sameApartFromNames({ text: left, aliases: a.aliases }, { text: right, aliases: b.aliases });
  });
  if (byPresence.length > 1) return toDifference(name, camps, valueOf);
  if (role === 'digest' && followsName(bodyCamps, valueOf)) return toDifference(name, bodyCamps, valueOf);

  // Such as a start-up time, or an id that each server has of its own.
  const isPerServer = camps.length === profiles.length && camps.length > 2;
  const isMoment = profiles.every((profile) => moment.test(valueOf(profile) ?? ''));
  return role === 'other' && (isPerServer || isMoment) ? [] : toDifference(name, camps, valueOf);
}

/** A length counts only beside a difference in the body. Alone, a counter or a name with one more digit explains it. */
function compareLengths(bodyCamps: Camps, valueOf: (profile: Profile) => string | null): Difference[] {
  const lengths = bodyCamps.flatMap((camp) => [...new Set(camp.map(valueOf))]);
  const tellsCampsApart = !lengths.includes(null) && new Set(lengths).size === lengths.length;
  return tellsCampsApart ? toDifference('content-length', bodyCamps, valueOf) : [];
}

/** Whether a digest differs between equal pages just as the names in them would make it: by hash, or by size. */
function followsName(bodyCamps: Camps, valueOf: (profile: Profile) => string | null): boolean {
  const pairs = bodyCamps.flatMap((camp) => camp.flatMap((a, index) => camp.slice(index + 1).map((b) => ({ a, b }))));
  const differsWith = (trait: 'hash' | 'bytes'): boolean =>
    pairs.every(({ a, b }) => (valueOf(a) === valueOf(b)) === (a.body?.[trait] === b.body?.[trait]));
  const holdsSize = (profile: Profile): boolean =>
    [10, 16].some((radix) => profile.body && valueOf(profile)?.includes(profile.body.bytes.toString(radix)));
  const isBySize = differsWith('bytes') && bodyCamps.flat().every(holdsSize);
  return pairs.some(({ a, b }) => valueOf(a) !== valueOf(b)) && (differsWith('hash') || isBySize);
}
