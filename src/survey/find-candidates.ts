import { looksLikeServerName } from '../sites/name-candidates.js';
import { groupBy, isDirect, isSteady, type Sample } from './sample.js';
import type { Candidate } from './types.js';

/** The headers that look like a server's name, other than the one that already names it. */
export function findCandidates(samples: readonly Sample[]): Candidate[] {
  const answered = samples.filter(isDirect);
  const inUse = new Set(answered.map(({ naming }) => naming?.source.toLowerCase()));
  const servers = [...groupBy(answered, ({ server }) => server).values()];
  const names = new Set(answered.flatMap(({ headers }) => [...headers.keys()]));

  return [...names].flatMap((header) => {
    const valueOf = ({ headers }: Sample): string | undefined => headers.get(header);
    const values = answered.flatMap((sample) => valueOf(sample) ?? []);
    const distinct = [...new Set(values)];
    // A value that two known servers always share is not their name, and may be a real difference from a third.
    const isShared = distinct.length < servers.length && servers.every((own) => isSteady(own, valueOf));
    if (inUse.has(header) || isShared || !looksLikeServerName(header, values)) return [];
    const spelling = answered.flatMap(({ headerList }) => headerList).find(({ name }) => name.toLowerCase() === header);
    return { header: spelling?.name ?? header, values: distinct.sort() };
  });
}
