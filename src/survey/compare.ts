import type { Profile } from './profile-servers.js';
import type { Difference } from './types.js';

/** Servers that agree with each other. */
export type Camps = Profile[][];

export function formCamps(profiles: readonly Profile[], agree: (a: Profile, b: Profile) => boolean): Camps {
  const camps: Camps = [];
  for (const profile of profiles) {
    const camp = camps.find(([first]) => first && agree(first, profile));
    if (camp) camp.push(profile);
    else camps.push([profile]);
  }
  return camps;
}

/** A difference, if there is more than one camp. */
export function toDifference(field: string, camps: Camps, valueOf: (profile: Profile) => string | null): Difference[] {
  const [largest, ...rest] = camps.toSorted((a, b) => b.length - a.length);
  if (!largest || !rest[0]) return [];
  const values = Object.fromEntries(camps.flat().map((profile) => [profile.name, valueOf(profile)]));
  return [{ field, values, odd: largest.length > rest[0].length ? rest.flat().map(({ name }) => name) : [] }];
}
