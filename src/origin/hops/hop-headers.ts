import { parseNamedList, splitList } from '../header-lists.js';
import { readOutcome, type Fields, type HopReport } from './hop-report.js';
import { readVia } from './read-via.js';
import { readFastly, readXCache } from './read-x-cache.js';

export interface HopHeader {
  name: string;
  /** Nearest the browser first. */
  read: (value: string, fields: Fields) => HopReport[];
  /** It can say that a cache answered. */
  reportsHits?: true;
}

function edge(product: string, place: string | undefined): HopReport[] {
  return place ? [{ name: `${product} ${place}`, kind: 'edge', product }] : [];
}

/** For a header that each hop appends to. */
function eachMember(read: (member: string) => HopReport[]): HopHeader['read'] {
  return (value) => splitList(value).reverse().flatMap(read);
}

function outcomeHeader(name: string, hop: HopReport): HopHeader {
  const read = eachMember((member) => {
    const outcome = readOutcome(member);
    return outcome ? [{ ...hop, outcome }] : [];
  });
  return { name, read, reportsHits: true };
}

function readVercel(member: string): HopReport[] {
  const regions = member.split(/::?/).filter((part) => /^[a-z]{3}\d$/.test(part));
  return [...new Set(regions)].flatMap((region) => edge('Vercel', region));
}

/** One id is this request's. A second is that of the request which filled the cache. */
function readVarnish(member: string): HopReport[] {
  if (!/^\d+(?: +\d+)?$/.test(member)) return [];
  return [{ name: 'Varnish', kind: 'cache', product: 'Varnish', outcome: member.includes(' ') ? 'hit' : 'miss' }];
}

function readCacheStatus(value: string): HopReport[] {
  return parseNamedList(value)
    .reverse()
    .map(({ name, parameters }) => {
      const forwarded = parameters.has('fwd') ? 'miss' : undefined;
      return { name, kind: 'cache', outcome: parameters.get('hit') === true ? 'hit' : forwarded };
    });
}

function readProxyStatus(value: string): HopReport[] {
  return parseNamedList(value)
    .reverse()
    .map(({ name }) => ({ name, kind: 'proxy' }));
}

function readServerTiming(value: string): HopReport[] {
  const metrics = splitList(value);
  const describe = (metric: RegExp): string | undefined =>
    /; *desc *= *"?([^";]+)/i.exec(metrics.findLast((member) => metric.test(member)) ?? '')?.[1];
  const name = describe(/^host *;/i);
  const outcome = readOutcome(describe(/^cache *;/i));
  return name ? [{ name, kind: outcome ? 'cache' : 'proxy', outcome }] : [];
}

/** `Via` comes first because it alone orders hops of different makes. Headers that name no hop come last. */
export const hopHeaders: readonly HopHeader[] = [
  { name: 'Via', read: readVia },
  { name: 'CF-Ray', read: eachMember((ray) => edge('Cloudflare', /-([A-Z]{3})$/i.exec(ray)?.[1])) },
  outcomeHeader('CF-Cache-Status', { name: 'Cloudflare', kind: 'edge', product: 'Cloudflare' }),
  { name: 'X-Amz-Cf-Pop', read: eachMember((pop) => edge('CloudFront', pop)) },
  { name: 'X-Served-By', read: readFastly },
  { name: 'X-MSEdge-Ref', read: eachMember((ref) => edge('Microsoft', /Ref B: *(\w+)/.exec(ref)?.[1])) },
  { name: 'X-Vercel-Id', read: eachMember(readVercel) },
  outcomeHeader('X-Vercel-Cache', { name: 'Vercel', kind: 'edge', product: 'Vercel' }),
  { name: 'Fly-Request-Id', read: eachMember((id) => edge('Fly.io', /-([a-z]{3})$/.exec(id)?.[1])) },
  { name: 'Cache-Status', read: readCacheStatus, reportsHits: true },
  { name: 'X-Varnish', read: eachMember(readVarnish) },
  { name: 'Server-Timing', read: readServerTiming, reportsHits: true },
  { name: 'Proxy-Status', read: readProxyStatus },
  { name: 'X-FEServer', read: eachMember((name) => [{ name, kind: 'proxy' }]) },
  { name: 'X-Cache', read: readXCache, reportsHits: true },
  outcomeHeader('X-Cache-Status', { kind: 'cache' }),
  outcomeHeader('X-Proxy-Cache', { kind: 'cache' }),
];
