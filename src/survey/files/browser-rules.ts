import { isSuccess } from '../../http/responses.js';
import type { Sample } from '../sample/sample.js';
import type { ReferenceKind, Reference } from './references/reference.js';

// How a browser asks for a file, and when it refuses what it gets.

export const acceptOf: Record<ReferenceKind | 'page', string> = {
  page: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
  style: 'text/css,*/*;q=0.1',
  picture: 'image/avif,image/webp,image/apng,image/svg+xml,image/*,*/*;q=0.8',
  script: '*/*',
  module: '*/*',
  other: '*/*',
};

/**
 * Whether the answer is the file. A single-page application answers with its page for whatever it lacks. The type
 * `text/html` alone does not show that, since PHP gives it to any script that sets none.
 */
export function gives({ kind, url }: Reference, { status, error, challenge, isMarkup }: Sample): boolean {
  const mayBePage = kind === 'other' && !/\.(?:svg|wasm|json|webmanifest)$/i.test(url.pathname);
  return isSuccess(status) && error === undefined && challenge === undefined && (mayBePage || !isMarkup);
}

/** Whether a browser would refuse the file for its type. It is lenient only with a classic script, unless told not to be. */
export function hasWrongType({ kind }: Reference, headers: ReadonlyMap<string, string>): boolean {
  const type = headers.get('content-type')?.trim();
  const isStrict = /nosniff/i.test(headers.get('x-content-type-options') ?? '');
  if (kind === 'style') return type === undefined ? isStrict : !/^text\/css\b/i.test(type);
  if (kind !== 'module' && kind !== 'script') return false;
  const isScript = /^(?:text|application)\/(?:x-)?(?:java|ecma|j)script/i.test(type ?? '');
  return !isScript && (kind === 'module' || isStrict || /^(?:image\/|audio\/|video\/|text\/csv)/i.test(type ?? ''));
}

/** Whether a browser would accept this content. It goes by the strongest kind of hash, and any one of that kind will do. */
export async function passesIntegrity(content: Uint8Array<ArrayBuffer>, integrity: string): Promise<boolean> {
  const hashes = [...integrity.matchAll(/(?:^|\s)sha(256|384|512)-([\w+/-]+)/gi)];
  const bits = Math.max(...hashes.map(([, size]) => Number(size)));
  if (hashes.length === 0) return true;
  const digest = new Uint8Array(await crypto.subtle.digest(`SHA-${bits}`, content));
  const actual = btoa(String.fromCharCode(...digest)).replace(/=+$/, '');
  return hashes.some(([, , hash = '']) => hash.replaceAll('-', '+').replaceAll('_', '/') === actual);
}
