import { getDomain } from 'tldts';
import { memoise } from '../text/collections.js';

// The list of public suffixes takes a while to load, so the popup imports nothing from here.

/** The site that a host belongs to: `api.shop.co.uk` goes with `www.shop.co.uk`, but not with `other.co.uk`. */
export function domainOf(hostname: string): string {
  return getDomain(hostname, { allowPrivateDomains: true, extractHostname: false }) ?? hostname;
}

const domainOfHostname = memoise(domainOf);

export function domainOfUrl({ hostname }: URL): string {
  return domainOfHostname(hostname);
}

export interface RequestHost {
  url: URL;
  /** A WebSocket's has the scheme of its handshake. */
  origin: string;
  host: string;
  /** From `domainOf`. */
  domain: string;
}

export interface Target {
  site: RequestHost;
  /** Without the query, and without `;jsessionid=…` and other parameters. */
  path: string;
}

const parts = /^((?:http|ws)s?:\/\/)(?:[^/]*@)?([^/?#]+)([^?#;]*)/;
/** Parsing a URL, and even reading its parts, costs more than all else for a request, so it is done once an origin. */
const parseOrigin = memoise((text): RequestHost | undefined => {
  if (!URL.canParse(text)) return undefined;
  const url = new URL(text.replace(/^ws/, 'http'));
  return { url, origin: url.origin, host: url.host, domain: domainOf(url.hostname) };
});

export function splitRequestUrl(address: string): Target | undefined {
  const [, scheme = '', host = '', path = ''] = parts.exec(address) ?? [];
  const site = host === '' ? undefined : parseOrigin(scheme + host);
  return site && { site, path };
}

/** Remembered, since it is mostly asked of a page's address, once for each of the page's requests. */
export const hostOfUrl = memoise((address) => splitRequestUrl(address)?.site, 100);
