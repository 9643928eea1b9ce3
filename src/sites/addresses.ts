import { getDomain } from 'tldts';
import { hashText } from '../text/hash-text.js';

/** The address, if it is one that a web server answers. */
export function webUrl(url: string): URL | undefined {
  return /^https?:\/\//.test(url) && URL.canParse(url) ? new URL(url) : undefined;
}

const maxLength = 2000;

/** The part of an address on which a request and its document agree: no fragment, credentials or viewer prefix. */
export function documentUrl(url: string): string {
  const bare = url
    .replace(/^view-source:/, '')
    .replace(/#.*/s, '')
    .replace(/^(https?:\/\/)[^/]*@/, '$1');
  return bare.length <= maxLength ? bare : `${bare.slice(0, maxLength)}…${hashText(bare)}`;
}

/** The site that a host belongs to: `api.shop.co.uk` goes with `www.shop.co.uk`, but not with `other.co.uk`. */
export function domainOf(hostname: string): string {
  return getDomain(hostname, { allowPrivateDomains: true, extractHostname: false }) ?? hostname;
}

export interface RequestHost {
  url: URL;
  host: string;
  /** From `domainOf`. */
  domain: string;
}

export interface Target {
  origin: RequestHost;
  /** Without the query, and without `;jsessionid=…` and other parameters. */
  path: string;
}

const parts = /^((?:http|ws)s?:\/\/)(?:[^/]*@)?([^/?#]+)([^?#;]*)/;
const maxCachedOrigins = 500;
const origins = new Map<string, RequestHost>();

/** Parsing a URL, and even reading its parts, costs more than all else for a request, so it is done once an origin. */
export function splitRequestUrl(address: string): Target | undefined {
  const match = parts.exec(address);
  if (!match) return undefined;

  const text = `${match[1] ?? ''}${match[2] ?? ''}`;
  let origin = origins.get(text);
  if (!origin) {
    if (!URL.canParse(text)) return undefined;
    if (origins.size >= maxCachedOrigins) origins.clear();
    const url = new URL(text.replace(/^ws/, 'http'));
    origin = { url, host: url.host, domain: domainOf(url.hostname) };
    origins.set(text, origin);
  }
  return { origin, path: match[3] ?? '' };
}
