import { splitList } from '../split-list.js';
import { isFastlyNode } from './is-fastly-node.js';
import { readOutcome } from './read-outcome.js';
import type { Fields, Sighting } from './sighting.js';

const from = / from ([^\s(]+)/i;

function fastlyNodes(fields: Fields): string[] {
  return splitList(fields.get('x-served-by') ?? '').filter(isFastlyNode);
}

/** The two lists can differ in length. Each node appends to both, so they line up from the end. */
export function readFastly(_value: string, fields: Fields): Sighting[] {
  const outcomes = splitList(fields.get('x-cache') ?? '').filter((member) => !from.test(member));
  return fastlyNodes(fields)
    .reverse()
    .map((node) => ({ name: `Fastly ${node}`, kind: 'edge', product: 'Fastly', outcome: readOutcome(outcomes.pop()) }));
}

/** Everything in `X-Cache` that is not Fastly's. */
export function readXCache(value: string, fields: Fields): Sighting[] {
  let fastlyOutcomes = fastlyNodes(fields).length;
  return splitList(value)
    .reverse()
    .flatMap((member): Sighting[] => {
      const outcome = readOutcome(member);
      const name = from.exec(member)?.[1];
      if (name === undefined) return fastlyOutcomes-- > 0 || !outcome ? [] : [{ kind: 'cache', outcome }];
      if (/^cloudfront$/i.test(name)) return [{ name: 'CloudFront', kind: 'edge', product: 'CloudFront', outcome }];
      if (/akamai/i.test(member)) return [{ name: `Akamai ${name}`, kind: 'edge', product: 'Akamai', outcome }];
      return [{ name, kind: 'cache', outcome }];
    });
}
