import type { AffinityEvidence } from './affinity-evidence.js';
import { overwrites, requestLine, type HeldPin } from './held-pins.js';

/**
 * Whether the server that answered stands in for the pinned one. A site's `/blog` or `/api` often goes to a pool of its
 * own, which gets the cookie and has no use for it. No response says which pool it came from, so it takes the very
 * request that the pinned server answered before, or else two of three signs: the server issues the same cookie, its
 * name is of the same series, and the request is for the same part of the site.
 */
export function isSamePool(pin: HeldPin, evidence: AffinityEvidence): boolean {
  const { address, server = '', issued, issuedBefore } = evidence;
  const pinned = new URL(pin.origin);
  if (pinned.protocol === address.protocol && pinned.port !== address.port) return false;

  const sameName = issued.filter(({ name }) => name === pin.name);
  const issuesCookie =
    sameName.some((token) => overwrites(token, pin) || (!token.hasPath && pin.hasPath === false)) ||
    issuedBefore.some(({ name, path }) => name === pin.name && path === pin.attributes?.path);
  // The same name under another path is that pool's own cookie.
  if (sameName.length > 0 && !issuesCookie) return false;

  const line = requestLine(evidence);
  if (pin.requests.includes(line)) return true;
  const series = seriesOf(server);
  const isSameSeries = series === seriesOf(pin.server);
  const shares = (part: (request: string) => string): boolean => pin.requests.some((one) => part(one) === part(line));
  if (issuesCookie) return isSameSeries || shares(firstSegmentOf);
  // Addresses and hashes all look alike, which is too little without the cookie.
  return isSameSeries && series !== '' && shares(firstFolderOf);
}

/** The words before a name's number, letter or hash: `web` for `web-01`, `web02` and `web-c`, and none for an address. */
export function seriesOf(name: string): string {
  const words: string[] = [];
  for (const word of name.toLowerCase().split(/[^\p{L}\d]+/u)) {
    if (/^(?=.*\d)[\da-f]{6,}$/.test(word) || word.length === 1) break;
    const letters = /^(\p{L}{2,})\d*$/u.exec(word)?.[1];
    if (letters !== undefined) words.push(letters);
    if (letters !== word) break;
  }
  return words.join('-');
}

function firstSegmentOf(request: string): string {
  return request.split('/')[1] ?? '';
}

function firstFolderOf(request: string): string {
  return request.split('/').length > 2 ? firstSegmentOf(request) : '';
}
