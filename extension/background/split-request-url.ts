import { domainOf } from '../../src/sites/domain-of.js';

export interface Origin {
  url: URL;
  host: string;
  /** From `domainOf`. */
  domain: string;
}

export interface Target {
  origin: Origin;
  /** Without the query, and without `;jsessionid=…` and other parameters. */
  path: string;
}

const parts = /^((?:http|ws)s?:\/\/)(?:[^/]*@)?([^/?#]+)([^?#;]*)/;
const maxCachedOrigins = 500;
const origins = new Map<string, Origin>();

/** Parsing a URL, and even reading its parts, costs more than all else for a request, so it is done once an origin. */
export function splitRequestUrl(address: string): Target | undefined {
  const match = parts.exec(address);
  if (!match) return undefined;

  const text = `${match[1] ?? ''}${match[2] ?? ''}`;
  let origin = origins.get(text);
  if (!origin) {
    if (!URL.canParse(text)) return undefined;
    if (origins.size >= maxCachedOrigins) origins.clear();
    const url = new URL(text.replace(/^ws/, 'http'));
    origin = { url, host: url.host, domain: domainOf(url.hostname) };
    origins.set(text, origin);
  }
  return { origin, path: match[3] ?? '' };
}
