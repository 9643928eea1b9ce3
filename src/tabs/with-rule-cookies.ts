import type { AffinityCookie } from '../origin/types.js';
import type { Fact, Responded, Sent } from './facts.js';

export interface HeldCookie {
  cookie: AffinityCookie;
  print: number;
}

/**
 * Adds the cookies that the browser holds now to a page's request, each only if the page really had that very value.
 * Returns the facts to replace.
 */
export function withRuleCookies(sent: Sent | undefined, response: Responded, held: HeldCookie[]): Map<Fact, Fact> {
  if (!sent) return new Map();
  const setsAnew = (name: string): boolean =>
    response.headers.some((header) => /^set-cookie$/i.test(header.name) && header.value.startsWith(`${name}=`));
  const proven = held
    .filter(({ cookie, print }) => (setsAnew(cookie.name) ? response : sent).cookiePrints.includes(print))
    .map(({ cookie }) => cookie);

  const isReread = ({ name }: AffinityCookie): boolean => proven.some((cookie) => cookie.name === name);
  return new Map<Fact, Fact>([
    [sent, { ...sent, cookies: [...sent.cookies.filter((cookie) => !isReread(cookie)), ...proven] }],
    [response, { ...response, cookies: response.cookies.filter((cookie) => !isReread(cookie)) }],
  ]);
}
