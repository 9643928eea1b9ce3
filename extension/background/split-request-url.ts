export interface Target {
  origin: URL;
  /** Without the query, and without `;jsessionid=…` and other parameters. */
  path: string;
}

const parts = /^((?:http|ws)s?:\/\/)(?:[^/]*@)?([^/?#]+)([^?#;]*)/;
const maxCachedOrigins = 500;
const origins = new Map<string, URL>();

/** Parsing a whole URL costs more than all else that is done for a request, so each origin is parsed once. */
export function splitRequestUrl(url: string): Target | undefined {
  const [, scheme, host, path = ''] = parts.exec(url) ?? [];
  if (scheme === undefined || host === undefined) return undefined;

  const text = scheme + host;
  let origin = origins.get(text);
  if (!origin) {
    if (!URL.canParse(text)) return undefined;
    if (origins.size >= maxCachedOrigins) origins.clear();
    origin = new URL(text.replace(/^ws/, 'http'));
    origins.set(text, origin);
  }
  return { origin, path };
}
