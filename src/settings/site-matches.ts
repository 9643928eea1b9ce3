/** Whether a site, as `parseSite` gives it, covers an address. */
export function siteMatches(site: string, url: URL): boolean {
  const { host, port } = splitSite(site);
  if (port !== undefined && port !== portOf(url)) return false;
  if (host === '*') return true;
  const hostname = url.hostname.endsWith('.') ? url.hostname.slice(0, -1) : url.hostname;
  if (host.startsWith('*.')) return hostname === host.slice(2) || hostname.endsWith(host.slice(1));
  return hostname === host || hostname === `www.${host}`;
}

/** A host beats any wildcard, then the longer name wins, then the one with a port. */
export function specificity(site: string): number {
  const { host, port } = splitSite(site);
  return (host.startsWith('*') ? 0 : 1000) + host.length * 2 + (port === undefined ? 0 : 1);
}

export function splitSite(site: string): { host: string; port?: string } {
  const colon = site.lastIndexOf(':');
  return colon < 0 || site.endsWith(']') ? { host: site } : { host: site.slice(0, colon), port: site.slice(colon + 1) };
}

function portOf({ port, protocol }: URL): string {
  return port || (protocol === 'https:' || protocol === 'wss:' ? '443' : '80');
}
