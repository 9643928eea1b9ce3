import fc from 'fast-check';
import { expect, it } from 'vitest';
import { hopHeaders } from '../../../src/http/hops/hop-headers.js';
import { idHeaders } from '../../../src/http/request-id.js';
import { serverHeaders } from '../../../src/http/server-headers.js';
import { maskHeaders } from '../../../src/origin/fields.js';
import { traceOrigin } from '../../../src/origin/name-server.js';
import { printable } from '../../../src/text/printable.js';
import { evidenceOf } from './evidence.js';

it.each([
  [['Via: 1.1 varnish (Varnish/7.1, patched), 1.1 edge-2'], ['edge-2 proxy', 'varnish cache']],
  [
    ['Cache-Status: OriginCache; hit; ttl=1100, "CDN Company Here"; fwd=miss'],
    ['CDN Company Here cache miss', 'OriginCache cache hit'],
  ],
  [
    [
      'X-Served-By: cache-chi-kigg800084-CHI, cache-fra-eddf8230050-FRA',
      'X-Cache: MISS, HIT',
      'Via: 1.1 varnish, 1.1 varnish',
    ],
    ['Fastly cache-fra-eddf8230050-FRA edge hit', 'Fastly cache-chi-kigg800084-CHI edge miss'],
  ],
  [
    ['X-Served-By: cache-chi1-CHI, cache-fra1-FRA', 'X-Cache: HIT'],
    ['Fastly cache-fra1-FRA edge hit', 'Fastly cache-chi1-CHI edge'],
  ],
  [
    ['X-Served-By: cache-fra1-FRA', 'X-Cache: HIT, MISS'],
    ['Fastly cache-fra1-FRA edge miss', 'cache cache hit'],
  ],
  [['CF-Ray: 230b030023ae2822-SJC', 'CF-Cache-Status: HIT'], ['Cloudflare SJC edge hit']],
  [
    ['X-Amz-Cf-Pop: IAD89-C1', 'X-Cache: Hit from cloudfront', 'Via: 1.1 0a1b.cloudfront.net (CloudFront)'],
    ['CloudFront IAD89-C1 edge hit'],
  ],
  [['X-Cache: TCP_MEM_HIT from a118-214-191-15 (AkamaiGHost/10.2)'], ['Akamai a118-214-191-15 edge hit']],
  [['X-MSEdge-Ref: Ref A: 0F1E Ref B: BY3EDGE0306 Ref C: 2024-01-01T00:00:00Z'], ['Microsoft BY3EDGE0306 edge']],
  [
    ['X-Vercel-Id: fra1::iad1::abcd1-1700000000000-0a1b2c', 'X-Vercel-Cache: MISS'],
    ['Vercel fra1 edge miss', 'Vercel iad1 edge'],
  ],
  [['Fly-Request-Id: 01JBJZBVRD49TXK4Q7QHPDQW39-dfw', 'Via: 2 fly.io'], ['Fly.io dfw edge']],
  [['Server-Timing: cache;desc="pass", host;desc="cp3067"'], ['cp3067 cache miss']],
  [['Server-Timing: cache;desc="hit", db;dur=3'], ['cache cache hit']],
  [['X-FEServer: SG2PR06CA0001'], ['SG2PR06CA0001 proxy']],
  [['Proxy-Status: inner; error=http_response_timeout, outer'], ['outer proxy', 'inner proxy']],
  [['Via: 1.1 proxy-1 (squid/5.7)', 'X-Cache: HIT from proxy-1', 'Cache-Status: proxy-1; hit'], ['proxy-1 cache hit']],
  [
    ['Via: 1.1 varnish (Varnish/7.1)', 'X-Varnish: 5', 'X-Cache: MISS', 'CF-Ray: 1-LHR', 'CF-Cache-Status: MISS'],
    ['Cloudflare LHR edge miss', 'varnish cache miss'],
  ],
])('draws the path of %j, and takes none of it for the server', (lines, expected) => {
  const { hops, server } = traceOrigin(evidenceOf(lines), []);
  expect(hops.map(({ name, kind, outcome }) => [name, kind, outcome].join(' ').trim())).toEqual(expected);
  expect(server).toBeUndefined();
});

const rules = [
  { from: 'header', name: 'X-Pod', pattern: String.raw`(\w+)$` },
  { from: 'header', name: 'X-Api-Key' },
  { from: 'header', name: 'Set-Cookie' },
];
const piece = fc.oneof(
  fc.constantFrom(
    'web-1',
    'HIT',
    'MISS',
    '5 3',
    '1.1 varnish',
    'cache-fra1-FRA',
    'a; hit',
    'a; next-hop=b',
    '?token=a',
  ),
  fc.constantFrom(', ', ' : ', '(', '"', '-', ' from ', '\n', 'x'.repeat(1100)),
  fc.string({ unit: 'binary', maxLength: 4 }),
);
const anyHeaders = fc.array(
  fc.record({
    name: fc.oneof(
      fc.constantFrom(...[...serverHeaders, ...hopHeaders, ...idHeaders].map(({ name }) => name.toLowerCase()), 'age'),
      fc.constantFrom('via', 'x-cache', 'x-served-by', 'x-pod', 'x-api-key', 'set-cookie'),
    ),
    value: fc.array(piece, { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join('').trim() || 'a'),
  }),
);
const read = (headers, withRules = rules) => traceOrigin({ headers, cookies: [], fromCache: false }, withRules);

it('gives only short, printable names for any headers', () => {
  fc.assert(
    fc.property(anyHeaders, (headers) => {
      const { server, hops } = read(headers);
      for (const { name } of server ? [server, ...hops] : hops) {
        expect(name).toBe(printable(name));
        expect(name).toMatch(/^.{1,256}$/u);
      }
    }),
    { numRuns: 500 },
  );
});

it('reads repeated and joined headers alike', () => {
  fc.assert(
    fc.property(anyHeaders, (headers) => {
      const joined = [...new Set(headers.map(({ name }) => name))].map((name) => ({
        name,
        value: headers.flatMap((header) => (header.name === name ? header.value : [])).join(', '),
      }));
      expect(read(joined, [])).toEqual(read(headers, []));
    }),
    { numRuns: 500 },
  );
});

it('reads masked headers like the originals, even past the limit on their number', () => {
  fc.assert(
    fc.property(anyHeaders, fc.constantFrom(0, 150), (some, padding) => {
      const headers = [...Array(padding).fill({ name: 'X-Pad', value: '1' }), ...some];
      expect(read(maskHeaders(headers, rules))).toEqual(read(headers));
    }),
    { numRuns: 500 },
  );
});
