// The list of public suffixes takes a while to load, so the popup imports nothing from here.
import { getDomain } from 'tldts';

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
