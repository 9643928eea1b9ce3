// A site often runs several applications, each with versions of its own. Two builds are mixed only within one.

/** `near` could be one release apart, and `close` clearly is. */
export type VersionGap = 'close' | 'near' | 'far';

const dotted = /^(\D*)(\d+)\.(\d+)/;
/** The product in `shop-4f2a91c` or `shop@118`. */
const product = /^[a-z]+(?=[-_@/: ])/i;

export function versionGap(a: string, b: string): VersionGap {
  const [first, second] = [dotted.exec(a), dotted.exec(b)];
  if (!first && !second) return product.exec(a)?.[0] === product.exec(b)?.[0] ? 'near' : 'far';
  if (!first || !second || first[1] !== second[1]) return 'far';
  const apart = (part: number): number => Math.abs(Number(first[part]) - Number(second[part]));
  return apart(2) > 1 ? 'far' : apart(2) === 0 && apart(3) <= 1 ? 'close' : 'near';
}

/** `peers` are named like members of one pool, and `strangers` like members of two. */
export type Kinship = 'peers' | 'strangers' | 'unknown';

const deployWord = /^(?:blue|green|canary|stable|old|new|next|primary|secondary|standby)$/;
/** Parts of an address, an instance's id or a zone. */
const noRole = /^(?:ip|.)$/;

export function kinship(a: string | undefined, b: string | undefined): Kinship {
  if (a === undefined || b === undefined) return 'unknown';
  const [first, second] = [wordsOf(a), wordsOf(b)];
  const [role, otherRole] = [roleAmong(first), roleAmong(second)];
  if (role.join() === otherRole.join()) return first.length > 0 && second.length > 0 ? 'peers' : 'unknown';
  if (role.includes('api') !== otherRole.includes('api')) return 'strangers';
  const areNumberedPools = [a, b].every((name) => /\d/.test(name)) && role.length > 0 && otherRole.length > 0;
  return areNumberedPools && !role.some((word) => otherRole.includes(word)) ? 'strangers' : 'unknown';
}

/** The words of a host's own name, without its domain, numbers and hashes. */
function wordsOf(name: string): string[] {
  // A pod's name ends in a hash of its template and five random characters, all without vowels.
  const stem = (name.toLowerCase().split('.')[0] ?? '').replace(/(?:-[^aeiou-]{8,10})?-[^aeiou-]{5}$/, '');
  return stem
    .split(/[^a-z\d]+/)
    .flatMap((part) => (/^[\da-f]{7,}$/.test(part) ? [] : (/^([a-z]+)\d*[a-z]?$/.exec(part)?.[1] ?? [])))
    .filter((word) => !noRole.test(word));
}

function roleAmong(words: string[]): string[] {
  return words.filter((word) => !deployWord.test(word));
}
