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
