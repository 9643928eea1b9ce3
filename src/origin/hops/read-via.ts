import { splitList } from '../header-lists.js';
import type { HopReport } from './hop-report.js';

const products: readonly (HopReport & { sign: RegExp })[] = [
  { sign: /cloudfront/i, product: 'CloudFront', kind: 'edge' },
  { sign: /akamai/i, product: 'Akamai', kind: 'edge' },
  { sign: /\bfly\.io\b/i, product: 'Fly.io', kind: 'edge' },
  { sign: /varnish/i, product: 'Varnish', kind: 'cache' },
  { sign: /squid/i, product: 'Squid', kind: 'cache' },
];

/** Alibaba writes `node[milliseconds,status,H]`. */
const alibabaNode = /^([\w.-]+)\[\d+(?:,[\d-]+)*(?:,([A-Z]))?\]$/;
const outcomes: Partial<Record<string, HopReport['outcome']>> = { H: 'hit', M: 'miss' };

export function readVia(value: string): HopReport[] {
  return splitList(value)
    .reverse()
    .flatMap((member): HopReport[] => {
      const [, node, outcome] = alibabaNode.exec(member) ?? [];
      if (node) return [{ name: node, kind: 'cache', outcome: outcome ? outcomes[outcome] : undefined }];
      // Some proxies leave out the protocol.
      const name = /^(?:(?:[a-z]+\/)?\d[\d.]* +)?([^\s(]+)/i.exec(member)?.[1];
      if (name === undefined || /^\d(?:\.\d)?$/.test(name)) return [];
      const known = products.find(({ sign }) => sign.test(member));
      return [{ name, kind: known?.kind ?? 'proxy', product: known?.product }];
    });
}
