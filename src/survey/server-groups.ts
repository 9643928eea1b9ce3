import type { Profile } from './profile-servers.js';
import type { Difference } from './types.js';

/** Servers that agree with each other. */
export type ServerGroups = Profile[][];

export function groupServers(profiles: readonly Profile[], agree: (a: Profile, b: Profile) => boolean): ServerGroups {
  const groups: ServerGroups = [];
  for (const profile of profiles) {
    const group = groups.find(([first]) => first && agree(first, profile));
    if (group) group.push(profile);
    else groups.push([profile]);
  }
  return groups;
}

/** A difference, if there is more than one group. */
export function toDifference(
  field: string,
  groups: ServerGroups,
  valueOf: (profile: Profile) => string | null,
): Difference[] {
  const [largest, ...rest] = groups.toSorted((a, b) => b.length - a.length);
  if (!largest || !rest[0]) return [];
  const values = Object.fromEntries(groups.flat().map((profile) => [profile.name, valueOf(profile)]));
  return [{ field, values, odd: largest.length > rest[0].length ? rest.flat().map(({ name }) => name) : [] }];
}
