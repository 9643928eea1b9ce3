import { isSessionCookie } from '../../http/secrets.js';
import { isSteady } from '../../text/collections.js';
import { printable, truncate } from '../../text/printable.js';
import type { Sample } from '../sample/sample.js';
import type { Difference } from '../types.js';
import { type Ignore, ignoreInHeader } from './ignore.js';
import { type Profile, toDifference } from './profile-servers.js';

/** Where servers set one cookie with other attributes. A cookie's value never leaves the survey. */
export function compareCookies(profiles: readonly Profile[], ignore: Ignore): Difference[] {
  const names = new Set(
    profiles.flatMap(({ samples }) => samples.flatMap(({ setCookies }) => setCookies.map(({ name }) => name))),
  );
  return [...names].flatMap((cookie) => {
    const setters = profiles
      .map(({ name, samples }) => ({ name, lines: samples.flatMap((sample) => describeCookie(cookie, sample) ?? []) }))
      .filter(({ lines }) => lines.length > 0);
    if (!setters.every(({ lines }) => isSteady(lines, String))) return [];
    const stances = setters.map(({ name, lines: [value = ''] }) => ({
      name,
      value,
      key: ignoreInHeader(ignore, 'set-cookie', value),
    }));
    return stances.some(({ key }) => key === undefined) ? [] : toDifference('set-cookie', stances);
  });
}

function describeCookie(name: string, { setCookies, affinityCookies }: Sample): string | undefined {
  const attributes = setCookies.find((cookie) => cookie.name === name)?.attributes;
  if (!attributes) return undefined;
  const { domain, path, secure, httpOnly, sameSite, partitioned, lifetime } = attributes;
  // Tomcat ends a session's id with its server's name, as in `.node2`, and a balancer keeps the session there by it.
  const hasRoute =
    isSessionCookie(name) && affinityCookies.some((cookie) => cookie.name === name && cookie.server !== undefined);
  const parts = [
    hasRoute ? `${name} (with its server’s name)` : name,
    domain && `Domain=${domain}`,
    `Path=${path}`,
    lifetime !== undefined && (lifetime > 0 ? 'Expires' : 'deleted'),
    secure && 'Secure',
    httpOnly && 'HttpOnly',
    sameSite && `SameSite=${sameSite}`,
    partitioned && 'Partitioned',
  ];
  return printable(truncate(parts.filter(Boolean).join('; '), 300));
}
