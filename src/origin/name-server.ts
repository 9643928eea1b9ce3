import { applyRule } from './apply-rule.js';
import { cleanName } from './clean-name.js';
import { collectFields, requestIdHeaders } from './collect-fields.js';
import { serverByAffinity, serverByCookieRule } from './cookies/server-by-cookie.js';
import { findReplay } from './hops/find-replay.js';
import type { Fields } from './hops/sighting.js';
import { mask } from './mask-value.js';
import { readFreeText } from './read-free-text.js';
import { serverHeaders } from './server-headers.js';
import type { AffinityCookie, Evidence, NameRule, Naming, Server } from './types.js';

const keyedHeaders = serverHeaders.map((header) => ({ ...header, key: header.name.toLowerCase() }));

/** The server that made a response: by the user's rules, else by a header, else by a cookie. */
export function nameServer({ headers, cookies, fromCache }: Evidence, rules: readonly NameRule[]): Naming {
  const fields = collectFields(headers, rules);
  const replayed = findReplay(fields, fromCache);
  // The request's cookies steer only a request that reaches the balancer.
  const telling = fromCache || replayed ? cookies.filter((cookie) => cookie.attributes) : cookies;
  const server = serverByRule(fields, telling, rules) ?? serverByHeader(fields) ?? serverByAffinity(telling);

  const naming: Naming = {};
  if (server) naming.server = server;
  if (replayed) naming.replayed = replayed;
  return naming;
}

function serverByRule(
  fields: Fields,
  cookies: readonly AffinityCookie[],
  rules: readonly NameRule[],
): Server | undefined {
  for (const rule of rules) {
    const server = rule.from === 'cookie' ? serverByCookieRule(cookies, rule) : serverByHeaderRule(fields, rule);
    if (server) return server;
  }
  return undefined;
}

function serverByHeaderRule(fields: Fields, rule: NameRule): Server | undefined {
  const value = fields.get(rule.name.toLowerCase());
  if (value === undefined) return undefined;
  const name = applyRule(rule, rule.pattern ? value : (readFreeText(value) ?? ''));
  return name && !name.includes(mask) ? { name, from: 'header', source: rule.name, byRule: true } : undefined;
}

function serverByHeader(fields: Fields): Server | undefined {
  if (fields.size === 0) return undefined;
  for (const { key, name: source, read } of keyedHeaders) {
    const value = fields.get(key);
    const name = value === undefined ? undefined : cleanName(read(value));
    if (name && !requestIdHeaders.some((header) => fields.get(header) === name)) {
      return { name, from: 'header', source, byRule: false };
    }
  }
  return undefined;
}
