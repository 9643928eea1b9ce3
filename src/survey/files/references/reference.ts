import { isMasked, resolveUrl, webUrl } from '../../../http/addresses.js';

/** What a browser loads a file as. A `picture` is any file in a compressed binary format, so also a font or a video. */
export type ReferenceKind = 'script' | 'module' | 'style' | 'picture' | 'other';

/**
 * How much the page depends on a file, the most first.
 * - `essential`: the page cannot work without it, as with a `<script src>` and what that imports.
 * - `optional`: a browser loads it at some time, as with a picture or a lazy route.
 * - `guessed`: a script holds a text that looks like its address. It may be no file at all.
 */
export const needs = ['essential', 'optional', 'guessed'] as const;
export type Need = (typeof needs)[number];

/** A file, as a page or another file refers to it. */
export interface Reference {
  url: URL;
  kind: ReferenceKind;
  need: Need;
  integrity?: string;
}

/** What a page and its scripts have set up, which decides where their other addresses lead. */
export interface PageScope {
  /** The page's address, or its `<base>`. */
  base: URL;
  /** The import map's `imports`. */
  imports: Map<string, string>;
  /** The folder from which webpack's runtime loads its chunks. */
  publicPath?: URL;
}

export function referenceTo(address: string | undefined, base: URL, kind: ReferenceKind, need: Need): Reference[] {
  // `url(#gradient)` points into the same document.
  if (!address?.trim() || address.trim().startsWith('#')) return [];
  const url = webUrl(resolveUrl(address, base)?.href ?? '');
  if (!url || isMasked(url)) return [];
  // An SVG is text, in which a change need not alter the size or the start.
  const isText = kind === 'picture' && /\.svg$/i.test(url.pathname);
  return [{ url: new URL(url.origin + url.pathname + url.search), kind: isText ? 'other' : kind, need }];
}

export function lesserNeed(a: Need, b: Need): Need {
  return needs.indexOf(a) > needs.indexOf(b) ? a : b;
}

/** For an address that comes with no word on how it is loaded. */
export function kindByExtension(address: string): ReferenceKind | undefined {
  const extension = /[^/.]\.(\w+)(?:[?#].*)?$/.exec(address)?.[1]?.toLowerCase() ?? '';
  if (/^[cm]?js$/.test(extension)) return 'script';
  if (extension === 'css') return 'style';
  if (/^(?:png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|mp[34]|webm)$/.test(extension)) return 'picture';
  // `.json` is left out, since such an address is as often a call that does something.
  return /^(?:svg|wasm)$/.test(extension) ? 'other' : undefined;
}
