import type { AffinityCookie } from './types.js';

/** The cookies that the response set or deleted, then those of the request that it left alone. */
export function combineCookies(sent: readonly AffinityCookie[], set: readonly AffinityCookie[]): AffinityCookie[] {
  const replaced = new Set(set.map(({ name }) => name));
  return [...set, ...sent.filter(({ name }) => !replaced.has(name))];
}
