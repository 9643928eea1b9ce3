import type { AffinityCookie, NameRule, Server } from '../types.js';
import { cookieKinds, kindOf } from './cookie-kinds.js';
import { readsCookie } from './read-cookies.js';

export function serverByCookieRule(cookies: readonly AffinityCookie[], rule: NameRule): Server | undefined {
  const cookie = agreed(cookies.filter(({ name }) => readsCookie(rule, name)));
  return cookie?.byRule ? toServer(cookie) : undefined;
}

/** A cookie that the response set beats one that the request carried, and then the stronger kind wins. */
export function serverByAffinity(cookies: readonly AffinityCookie[]): Server | undefined {
  if (cookies.length === 0) return undefined;
  const kinds = cookies.map(({ name }) => kindOf(name));
  const candidates = cookieKinds
    .filter((kind) => kinds.includes(kind))
    .flatMap((kind) => agreed(cookies.filter((_, index) => kinds[index] === kind)) ?? []);
  const best = candidates.find((cookie) => cookie.attributes) ?? candidates[0];
  return best && toServer(best);
}

/** Cookies of one kind that disagree belong to different pools or paths, and nothing says which one was used. */
function agreed(cookies: readonly AffinityCookie[]): AffinityCookie | undefined {
  const set = cookies.filter((cookie) => cookie.attributes);
  const current = set.length > 0 ? set.filter((cookie) => cookie.attributes?.lifetime !== 0) : cookies;
  const [first] = current;
  return first?.server !== undefined && current.every(({ server }) => server === first.server) ? first : undefined;
}

function toServer({ name, server, byRule = false }: AffinityCookie): Server | undefined {
  return server === undefined ? undefined : { name: server, from: 'cookie', source: name, byRule };
}
