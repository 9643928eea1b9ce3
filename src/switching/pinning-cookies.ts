import { readCookie } from '../origin/cookies/read-cookies.js';
import { isKnownSessionCookie, isSessionCookie } from '../origin/cookies/secrets.js';
import type { SiteSettings } from '../settings/settings-for.js';
import type { Pin } from '../sites/pins.js';

interface Cookie {
  name: string;
  value: string;
}

type Known = Pick<SiteSettings, 'rules' | 'routes'>;

/** Whether a cookie that the browser holds ties it to a server, and holds no session. */
export function pinsServer(cookie: Cookie, pins: readonly Pin[], settings: Known): boolean {
  const { name, value } = cookie;
  if (isKnownSessionCookie(name)) return false;
  const read = readCookie(name, value, settings.rules);
  // A value is withheld where part of it may be a secret, as in Apache's `ROUTEID=SESSION.node1`.
  if (read?.value !== undefined) return true;

  const leads = [
    ...pins.flatMap(({ cookies }) => cookies),
    ...[...settings.routes.values()].map((route) => ({ name: route.cookie, value: route.value })),
  ].filter((lead) => lead.name === name);
  // A site may give every guest of a server the same `session`, and a real one to those who sign in.
  return read || isSessionCookie(name) ? leads.some((lead) => lead.value === value) : leads.length > 0;
}

/** Balancers send a second cookie with `SameSite=None` or without it, such as ARRAffinitySameSite and AWSALBCORS. */
export function areTwins(one: string, other: string): boolean {
  const stem = (name: string): string => name.replace(/[-_.]?(?:SameSite|CORS|legacy)$/i, '');
  return stem(one) === stem(other);
}
