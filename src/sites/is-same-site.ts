import { getDomain } from 'tldts';

/** `api.shop.co.uk` belongs with `www.shop.co.uk`, but not with `other.co.uk`. */
export function isSameSite(hostname: string, other: string): boolean {
  return hostname === other || siteOf(hostname) === siteOf(other);
}

function siteOf(hostname: string): string {
  return getDomain(hostname, { allowPrivateDomains: true, extractHostname: false }) ?? hostname;
}
