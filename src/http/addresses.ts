import { hashText } from '../text/collections.js';
import { truncate } from '../text/printable.js';
import { mask, maskText } from './secrets.js';

/** The address, if it is one that a web server answers. */
export function webUrl(url: string): URL | undefined {
  return /^https?:\/\//.test(url) && URL.canParse(url) ? new URL(url) : undefined;
}

/** A link or a `Location` as a whole address. */
export function resolveUrl(reference: string, base: string | URL | undefined): URL | undefined {
  return URL.canParse(reference, base) ? new URL(reference, base) : undefined;
}

/** `https://ada:secret@shop.test/` becomes `https://shop.test/`. */
export function withoutLogin(url: string): string {
  return url.replace(/^(https?:\/\/)[^/]*@/, '$1');
}

const maxLength = 2000;

/**
 * What is kept of an address: the part on which a request and its document agree, without its secrets. A checksum, far
 * too short to give them back, keeps apart two addresses that differ only in what was taken out.
 */
export function documentUrl(url: string): string {
  const bare = withoutLogin(url.replace(/^view-source:/, '').replace(/#.*/s, ''));
  const kept = truncate(maskText(bare), maxLength);
  return kept === bare ? bare : `${kept}#${hashText(bare) >>> 18}`;
}

/** A path without `;jsessionid=…` and other parameters, or any secret that is known by its form. */
export function barePath(pathname: string): string {
  return maskText(pathname.replace(/;[^/]*/g, '')).replaceAll(encodeURI(mask), mask);
}

/** An address without its query, fragment or login, any of which may be a secret. */
export function bareAddress({ origin, pathname }: URL): string {
  return origin + barePath(pathname);
}

/** An address that is fit to store and to print: without its login and fragment, and with its secrets masked. */
export function maskAddress({ origin, pathname, search }: URL): string {
  return maskText(origin + pathname + search).replaceAll(encodeURI(mask), mask);
}

/** The same, and without the host where it is the page's. */
export function shortAddress(address: URL, page: URL | undefined): string {
  const path = barePath(address.pathname);
  return address.host === page?.host ? path : address.host + path;
}

/**
 * Firefox's match patterns take no port.
 * Shown by browser-quirks.test.ts: "a match pattern with a port".
 */
export function originPattern({ protocol, hostname }: URL): string {
  return `${protocol}//${hostname}/*`;
}

/** Whether a secret was taken out of it, so that it cannot be requested again. */
export function isMasked({ href }: URL): boolean {
  return href.includes(encodeURI(mask));
}

const maxPathLength = 150;

/** What is kept of the path of a page's request. */
export function keptPath(path: string): string {
  return truncate(barePath(path), maxPathLength);
}

const ownQuery = /(?:[?&]|&amp;|%3F|%26)response-origin(?:=|%3D)[\da-f]{8}/gi;

/** The address with a query that nobody has asked for before, which gets it past most caches. */
export function withOwnQuery(url: string): string {
  return `${url}${url.includes('?') ? '&' : '?'}response-origin=${crypto.randomUUID().slice(0, 8)}`;
}

export function withoutOwnQuery(text: string): string {
  return text.replace(ownQuery, '');
}
