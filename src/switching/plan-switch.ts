import { isSessionCookie } from '../origin/cookies/secrets.js';
import type { AffinityCookie, CookieAttributes } from '../origin/types.js';

/** A cookie as a browser stores it. */
export interface StoredCookie extends Omit<CookieAttributes, 'lifetime'> {
  name: string;
  value: string;
  /** Seconds since 1970; absent for a cookie that ends with the browser's session. */
  expires?: number;
}

/** What was in one place of the cookie store, if anything, and what goes there. */
export interface CookieChange {
  before?: StoredCookie;
  after: StoredCookie;
}

const plainAttributes: CookieAttributes = { path: '/', secure: false, httpOnly: false, partitioned: false };

/** The cookies to write so that a tab which holds `held` lands on the server that `pins` lead to. */
export function planSwitch(
  pins: readonly AffinityCookie[],
  held: readonly StoredCookie[],
  now: number,
): CookieChange[] {
  const changes: CookieChange[] = [];
  for (const { name, value, attributes } of pins) {
    if (value === undefined || isSessionCookie(name)) continue;
    const sameName = held.filter((cookie) => cookie.name === name);
    // ARRAffinitySameSite is a copy of ARRAffinity, and AWSALBCORS of AWSALB. An old copy would lead to the old server.
    const copies = held.filter(
      (cookie) =>
        cookie.name !== name &&
        cookie.name.startsWith(name) &&
        sameName.some((original) => original.value === cookie.value),
    );
    const wanted = [...sameName, ...copies].map((cookie) => ({ ...cookie, value }));
    if (attributes ?? sameName.length === 0) {
      const { lifetime, ...rest } = attributes ?? plainAttributes;
      wanted.unshift({ ...rest, name, value, expires: lifetime === undefined ? undefined : now + lifetime });
    }
    for (const after of wanted) {
      if (changes.some((change) => isSamePlace(change.after, after))) continue;
      changes.push({ before: held.find((cookie) => isSamePlace(cookie, after)), after });
    }
  }
  return changes;
}

export function isSamePlace(a: StoredCookie, b: StoredCookie): boolean {
  const domainOf = ({ domain }: StoredCookie): string | undefined => domain?.replace(/^\./, '');
  return a.name === b.name && a.path === b.path && domainOf(a) === domainOf(b) && a.partitioned === b.partitioned;
}
