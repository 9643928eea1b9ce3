import { applyRule } from './apply-rule.js';
import { collectFields, requestIdHeaders } from './collect-fields.js';
import { serverByAffinity, serverByCookieRule } from './cookies/server-by-cookie.js';
import type { Fields } from './hops/hop-report.js';
import { findReplay, tracePath } from './hops/trace-path.js';
import { mask } from './mask-value.js';
import { cleanName, readFreeText } from './names.js';
import { serverHeaders } from './server-headers.js';
import type { AffinityCookie, Evidence, NameRule, Naming, Origin, Server } from './types.js';

const keyedHeaders = serverHeaders.map((header) => ({ ...header, key: header.name.toLowerCase() }));

/** The server that made a response: by the user's rules, else by a header, else by a cookie. */
export function nameServer({ headers, cookies, fromCache }: Evidence, rules: readonly NameRule[]): Naming {
  const fields = collectFields(headers, rules);
  const replayed = findReplay(fields, fromCache);
  // The request's cookies steer only a request that reaches the balancer.
  const relevant = fromCache || replayed ? cookies.filter((cookie) => cookie.attributes) : cookies;
  const server = serverByRule(fields, relevant, rules) ?? serverByHeader(fields) ?? serverByAffinity(relevant);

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

/** The server that made a response, and the way from the browser to it. */
export function readOrigin(evidence: Evidence, rules: readonly NameRule[]): Origin {
  const hops = tracePath(collectFields(evidence.headers, [])).map(({ name, kind, outcome, source }) => ({
    name: name ?? kind,
    kind,
    ...(outcome && { outcome }),
    source,
  }));
  return { ...nameServer(evidence, rules), hops };
}
