import { hashText } from '../text/hash-text.js';

const maxLength = 2000;

/** The part of an address on which a request and its document agree: no fragment, credentials or viewer prefix. */
export function documentUrl(url: string): string {
  const bare = url
    .replace(/^view-source:/, '')
    .replace(/#.*/s, '')
    .replace(/^(https?:\/\/)[^/]*@/, '$1');
  return bare.length <= maxLength ? bare : `${bare.slice(0, maxLength)}…${hashText(bare)}`;
}
