import { maxDifferences } from './bounds.js';
import { compareHeader } from './compare-header.js';
import { formCamps, toDifference, type Camps } from './compare.js';
import { roleOf } from './header-roles.js';
import type { Profile } from './profile-servers.js';
import { sameApartFromNames, type Signed } from './same-apart-from-names.js';
import { spansTick } from './sample.js';
import type { Difference } from './types.js';

/** Where servers disagree on something that is steady within each. */
export function findDifferences(profiles: readonly Profile[]): Difference[] {
  if (profiles.length < 2) return [];
  const withStatus = profiles.filter(({ status }) => status !== undefined);
  const statusCamps = formCamps(withStatus, (a, b) => a.status === b.status);
  const names = [...new Set(profiles.flatMap(({ samples }) => [...(samples[0]?.headers.keys() ?? [])]))].sort();

  // Until one server has kept a value for a second, it may be a clock, unless its name says otherwise.
  const clocksShow = profiles.some(({ samples }) => spansTick(samples));
  const comparable = clocksShow ? names : names.filter((name) => roleOf(name) === 'build' && name !== 'last-modified');
  const bodyCamps = clocksShow ? compareBodies(profiles) : [];
  return [
    ...toDifference('status', statusCamps, ({ status }) => String(status)),
    ...toDifference('body', bodyCamps, ({ body }) => body?.hash ?? null),
    ...comparable.flatMap((name) => compareHeader(name, profiles, bodyCamps)),
  ].slice(0, maxDifferences);
}

function compareBodies(profiles: readonly Profile[]): Camps {
  if (!hasComparableBodies(profiles)) return [];
  const signed = ({ body, aliases }: Profile): Signed => ({
    text: body?.text ?? '',
    aliases,
    isCut: body?.capped,
  });
  return formCamps(profiles, (a, b) => sameApartFromNames(signed(a), signed(b)));
}

function hasComparableBodies(profiles: readonly Profile[]): boolean {
  return profiles.every(({ body }) => body?.text !== undefined);
}
