import { splitList } from '../header-lists.js';
import { readOutcome, type Fields, type HopReport } from './hop-report.js';

const from = / from ([^\s(]+)/i;

function fastlyNodes(fields: Fields): string[] {
  return splitList(fields.get('x-served-by') ?? '').filter(isFastlyNode);
}

/** The two lists can differ in length. Each node appends to both, so they line up from the end. */
export function readFastly(_value: string, fields: Fields): HopReport[] {
  const outcomes = splitList(fields.get('x-cache') ?? '').filter((member) => !from.test(member));
  return fastlyNodes(fields)
    .reverse()
    .map((node) => ({ name: `Fastly ${node}`, kind: 'edge', product: 'Fastly', outcome: readOutcome(outcomes.pop()) }));
}

/** Everything in `X-Cache` that is not Fastly's. */
export function readXCache(value: string, fields: Fields): HopReport[] {
  let fastlyOutcomes = fastlyNodes(fields).length;
  return splitList(value)
    .reverse()
    .flatMap((member): HopReport[] => {
      const outcome = readOutcome(member);
      const name = from.exec(member)?.[1];
      if (name === undefined) return fastlyOutcomes-- > 0 || !outcome ? [] : [{ kind: 'cache', outcome }];
      if (/^cloudfront$/i.test(name)) return [{ name: 'CloudFront', kind: 'edge', product: 'CloudFront', outcome }];
      if (/akamai/i.test(member)) return [{ name: `Akamai ${name}`, kind: 'edge', product: 'Akamai', outcome }];
      return [{ name, kind: 'cache', outcome }];
    });
}

const fastlyNode = /^cache-(?:[a-z\d-]+-[A-Z]{3,4}|[a-z]{3}(?:-[a-z]{4})?\d{4,}(?:-[a-z]{3})?)$/;

export function isFastlyNode(name: string): boolean {
  return fastlyNode.test(name);
}
