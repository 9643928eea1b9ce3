import { getDomain } from 'tldts';

/** The site that a host belongs to: `api.shop.co.uk` goes with `www.shop.co.uk`, but not with `other.co.uk`. */
export function domainOf(hostname: string): string {
  return getDomain(hostname, { allowPrivateDomains: true, extractHostname: false }) ?? hostname;
}
