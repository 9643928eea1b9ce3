import { headerValue } from '../http/headers.js';
import type { Fields } from '../http/hops/grammars.js';
import { isHopName, isUpstreamAddress } from '../http/look-alikes.js';
import { hasVaried } from './seen-names.js';
import { tracePath } from './trace-path.js';
import type { Evidence, Sighting } from './types.js';

export interface TierChoice {
  name: string;
  /** Other headers show that every other tier only passed the response on. */
  isSettled: boolean;
  sightings: Sighting[];
}

/**
 * Which of several names in one header made the response. nginx puts its name after the application's and Apache
 * before it, so their order alone settles nothing, and what follows the first test is only the likeliest choice.
 */
export function chooseTier(tiers: readonly string[], source: string, fields: Fields, evidence: Evidence): TierChoice {
  const sourceOf = (name: string): string => `${source} ${tiers.indexOf(name) + 1}/${tiers.length}`;
  const hops = tracePath(fields).map(({ name }) => name?.toLowerCase());
  const unexplained = narrow(tiers, (name) => !hops.includes(name.toLowerCase()));

  let likely = narrow(unexplained, (name) => !isHopName(name));
  likely = narrow(likely, (name) => !isUpstreamAddress(name));
  const front = frontOf(evidence);
  // A farm has more servers than proxies.
  if (!front) likely = narrow(likely, (name) => hasVaried(evidence.seenNames, evidence.address?.host, sourceOf(name)));
  return {
    name: likely.at(front === 'apache' ? -1 : 0) ?? '',
    isSettled: unexplained.length === 1,
    sightings: tiers.map((value) => ({ source: sourceOf(value), value })),
  };
}

function narrow(names: readonly string[], isLikely: (name: string) => boolean): readonly string[] {
  return names.some(isLikely) ? names.filter(isLikely) : names;
}

/** nginx puts its own name in `Server`. Apache passes the application's on, but has a `Keep-Alive` of its own. */
function frontOf({ headers }: Evidence): 'apache' | 'nginx' | undefined {
  const software = headerValue(headers, 'server');
  if (/^apache(?!-)/i.test(software) || /, max=\d/.test(headerValue(headers, 'keep-alive'))) return 'apache';
  return /^(?:nginx|openresty)/i.test(software) ? 'nginx' : undefined;
}
