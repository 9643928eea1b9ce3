import { maxDifferences } from './bounds.js';
import { compareHeader } from './compare-header.js';
import { roleOf } from './header-roles.js';
import type { Profile } from './profile-servers.js';
import { sameApartFromNames, type ServerText } from './same-apart-from-names.js';
import { spansTick } from './sample.js';
import { groupServers, toDifference, type ServerGroups } from './server-groups.js';
import type { Difference } from './types.js';

/** Where servers disagree on something that is steady within each. */
export function findDifferences(profiles: readonly Profile[]): Difference[] {
  if (profiles.length < 2) return [];
  const withStatus = profiles.filter(({ status }) => status !== undefined);
  const statusGroups = groupServers(withStatus, (a, b) => a.status === b.status);
  const names = [...new Set(profiles.flatMap(({ samples }) => [...(samples[0]?.headers.keys() ?? [])]))].sort();

  // Within one second a clock looks steady too, so a survey that short compares only build headers.
  const spansASecond = profiles.some(({ samples }) => spansTick(samples));
  const comparable = spansASecond
    ? names
    : names.filter((name) => roleOf(name) === 'build' && name !== 'last-modified');
  const bodyGroups = spansASecond ? compareBodies(profiles) : [];
  return [
    ...toDifference('status', statusGroups, ({ status }) => String(status)),
    ...toDifference('body', bodyGroups, ({ body }) => body?.hash ?? null),
    ...comparable.flatMap((name) => compareHeader(name, profiles, bodyGroups)),
  ].slice(0, maxDifferences);
}

function compareBodies(profiles: readonly Profile[]): ServerGroups {
  if (!hasComparableBodies(profiles)) return [];
  const textOf = ({ body, aliases }: Profile): ServerText => ({
    text: body?.text ?? '',
    aliases,
    isCut: body?.capped,
  });
  return groupServers(profiles, (a, b) => sameApartFromNames(textOf(a), textOf(b)));
}

function hasComparableBodies(profiles: readonly Profile[]): boolean {
  return profiles.every(({ body }) => body?.text !== undefined);
}
