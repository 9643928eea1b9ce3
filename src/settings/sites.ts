import { InputError } from '../text/input-error.js';
import { quote } from '../text/printable.js';

const maxTypedLength = 8192;
/** Signs that a text lists several sites. */
const furtherSite = [
  // `a.com b.com`
  /^(?=\S*?[.:/])\S+\s+\S/,
  // `a.com/,https://b.com/`
  /^[^?#]*[,;|](?:\w+:\/\/|\*)/,
  // `a.com/shop,b.com`. In the path of a whole address, as in `https://a.com/map/52.5,13.4`, a comma is only a comma.
  /^(?:\w+:\/\/[^/?#]*\/?|(?!\w+:\/\/)[^?#]*)[,;|](?:localhost|[\w-]+\.[\w.-]+(?:$|[/:,;|]))/,
];
const addressRange = /^(?:[\d.]+|\[?[\da-f]*:[\da-f]*:[\da-f:]*\]?)\/[\d.]+$/i;
const hostName = /^(?:[\w-]+(?:\.[\w-]+)*|\[[\da-f:]+\])$/;

/** Turns what a person types or pastes into `HOST`, `*.HOST` or `*`, each perhaps with `:PORT`. */
export function parseSite(typed: string): string {
  const text = typed.trim();
  if (text === '') throw new InputError('enter a site, such as example.com or *.example.com');
  // What follows a slash is dropped, which must not swallow a second site or a range.
  if (text.length <= maxTypedLength && furtherSite.some((sign) => sign.test(text))) {
    throw new InputError(
      `${quote(text)} is more than one site; make an entry for each, or use a wildcard such as *.example.com`,
    );
  }
  if (addressRange.test(text)) {
    throw new InputError(
      `${quote(text)} is a range of addresses; make an entry for each address, or use * for every site`,
    );
  }
  const site = text.length <= maxTypedLength ? normalise(text) : undefined;
  if (site === undefined) {
    throw new InputError(
      `${quote(text)} is not a site; write one such as example.com, *.example.com or localhost:8080`,
    );
  }
  return site;
}

function normalise(text: string): string | undefined {
  const [authority = ''] = text.replace(/^(?:(?:https?|wss?|\*):)?\/\//i, '').split(/[/?#\\]/);
  const address = authority.slice(authority.lastIndexOf('@') + 1);
  const isBareIpv6 = /^[\da-f]*:[\da-f]*:[\da-f:.]*$/i.test(address);
  const [, host, port] = /^(\[.*\]|[^:\s]+)(?::(\d{1,5}|\*))?$/.exec(isBareIpv6 ? `[${address}]` : address) ?? [];
  if (host === undefined || Number(port) > 65535 || Number(port) === 0) return undefined;
  const pattern = normaliseHost(host);
  return pattern && (port === undefined || port === '*' ? pattern : `${pattern}:${Number(port)}`);
}

function normaliseHost(host: string): string | undefined {
  if (host === '*') return host;
  const domain = host.replace(/^\*?\./, '');
  if (!URL.canParse(`http://${domain}`)) return undefined;
  const name = new URL(`http://${domain}`).hostname.replace(/\.$/, '');
  if (name.length > 253 || !hostName.test(name)) return undefined;
  const isAddress = /^(?:\[|[\d.]+$)/.test(name);
  // The URL parser would read a lone port, `8080`, as the address 0.0.31.144.
  if (isAddress && (domain !== host || /^\d+(?:\.\d+){0,2}$/.test(domain))) return undefined;
  return domain === host ? name : `*.${name}`;
}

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
