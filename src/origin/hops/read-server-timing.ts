import { splitList } from '../header-lists.js';
import { readOutcome, type HopReport } from './hop-report.js';

/** Reads the metrics by which edges and caches tell of themselves, nearest the browser first. */
export function readServerTiming(value: string): HopReport[] {
  const metrics = splitList(value);
  const find = (metric: RegExp): string | undefined => metrics.findLast((member) => metric.test(member));
  const describe = (metric: RegExp): string | undefined => /; *desc *= *"?([^";]+)/i.exec(find(metric) ?? '')?.[1];

  const edges = Object.entries({
    Cloudflare: describe(/^cfCacheStatus *;/i),
    Akamai: describe(/^cdn-cache *;/i),
    CloudFront: find(/^cdn-cache-(?:hit|miss|refresh)\b/)
      ?.slice('cdn-cache-'.length)
      .replace('refresh', 'hit'),
  }).flatMap(([product, word]): HopReport[] =>
    word === undefined ? [] : [{ name: product, kind: 'edge', product, outcome: readOutcome(word) }],
  );

  const name = describe(/^host *;/i);
  const outcome = readOutcome(describe(/^cache *;/i));
  return name || outcome ? [...edges, { name, kind: outcome ? 'cache' : 'proxy', outcome }] : edges;
}
