import { meaningOf } from '../../http/header-meanings.js';
import { isSuccess } from '../../http/responses.js';
import { groupBy, isSteady, largestGroup } from '../../text/collections.js';
import { isDirect, type Sample, spansTick } from '../sample/sample.js';
import type { Difference } from '../types.js';
import { type BodyComparison, compareBodies } from './compare-bodies.js';
import { compareCookies } from './compare-cookies.js';
import { compareHeader } from './compare-header.js';
import type { Ignore } from './ignore.js';
import { type FieldComparison, nothingFound, type Profile, toDifference } from './profile-servers.js';

export interface Differences extends FieldComparison {
  /** The servers whose pages were set side by side. */
  peers: Profile[];
  /** Why their agreement proves little. `brief` is that the survey saw them for less than a second. */
  caveat?: BodyComparison['caveat'] | 'brief' | 'undecoded';
}

/** Where servers disagree on something that is steady within each. `nameHeaders` look like servers' names. */
export function findDifferences(
  profiles: readonly Profile[],
  nameHeaders: readonly string[],
  ignore: Ignore,
): Differences {
  // An error page differs from the page in everything, which would bury what else there is to find.
  const succeeding = profiles.filter(({ usualStatus }) => isSuccess(usualStatus));
  const peers = succeeding.length > 0 ? succeeding : largestGroup(profiles, ({ usualStatus }) => usualStatus);
  const isUndecoded = peers.some(({ samples }) => samples.some(({ body }) => body?.undecoded !== undefined));
  if (peers.length < 2) return { ...nothingFound, peers, ...(isUndecoded && { caveat: 'undecoded' }) };

  const names = [...new Set(peers.flatMap(({ samples }) => [...(samples[0]?.headers.keys() ?? [])]))]
    .filter((name) => !nameHeaders.includes(name))
    .sort();
  // Within one second a clock looks steady too, so a survey that short compares only build headers.
  if (!peers.some(({ samples }) => spansTick(samples))) {
    const builds = names.filter((name) => meaningOf(name).role === 'build' && name !== 'last-modified');
    return { ...join(builds.map((name) => compareHeader(name, peers, undefined, ignore))), peers, caveat: 'brief' };
  }
  const bodies = isUndecoded ? undefined : compareBodies(peers, ignore);
  const headers = names.map((name) => compareHeader(name, peers, bodies?.keys, ignore));
  const cookies = { differences: compareCookies(peers, ignore), minor: [] };
  return {
    ...join([bodies ?? nothingFound, ...headers, cookies]),
    peers,
    caveat: bodies ? bodies.caveat : 'undecoded',
  };
}

function join(outcomes: readonly FieldComparison[]): FieldComparison {
  return {
    differences: outcomes.flatMap(({ differences }) => differences),
    minor: outcomes.flatMap(({ minor }) => minor),
    isUnsure: outcomes.some(({ isUnsure }) => isUnsure),
  };
}

/** Every answer counts, since a visitor meets each of them. An occasional 5xx is left to the count of failures. */
export function compareStatuses(byServer: ReadonlyMap<string, readonly Sample[]>): Difference[] {
  const servers = [...byServer].flatMap(([name, samples]) => {
    const all = samples.filter(isDirect).map(({ status = 0 }) => status);
    const telling = all.some((status) => status < 500) ? all.filter((status) => status < 500) : all;
    const counts = [...groupBy(telling, Number)].sort(([a], [b]) => a - b);
    return all.length > (telling.some((status) => status < 500) ? 0 : 1) ? { name, counts } : [];
  });
  const stances = servers.map(({ name, counts }) => {
    const value = counts.map(([status]) => status).join(' and ');
    return { name, key: value, value };
  });
  const statuses = servers.flatMap(({ counts }) => counts.map(([status]) => status));
  const refusesSome = statuses.some(isSuccess) && statuses.some((status) => status >= 400 && status < 500);
  // Servers that all refuse some of their requests agree, and are broken all the same.
  if (refusesSome && isSteady(stances, ({ key }) => key)) {
    return [{ field: 'status', values: Object.fromEntries(stances.map(({ name, value }) => [name, value])), odd: [] }];
  }
  return toDifference('status', stances);
}
