import type { TabHistory } from './facts.js';

/** Forgets what a rule read from a cookie. That the cookie was there stays, since a new one outranks the one sent. */
export function withoutCookie(history: TabHistory, cookieName: string): TabHistory {
  return history.map((fact) => {
    if (!('cookies' in fact)) return fact;
    const cookies = fact.cookies.map((cookie) => {
      const { name, attributes, byRule } = cookie;
      return byRule && name.toLowerCase() === cookieName.toLowerCase() ? { name, attributes } : cookie;
    });
    return { ...fact, cookies };
  });
}
