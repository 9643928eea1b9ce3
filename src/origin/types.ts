/** A header as it was sent: any letter case, and a name may repeat. */
export interface Header {
  name: string;
  value: string;
}

/** The attributes of a `Set-Cookie`, as far as they are needed to set it again. */
export interface CookieAttributes {
  /** Absent for a host-only cookie. */
  domain?: string;
  /** The default path where the header gave none. */
  path: string;
  secure: boolean;
  httpOnly: boolean;
  partitioned: boolean;
  sameSite?: 'strict' | 'lax' | 'none';
  /** Seconds; absent for a cookie that ends with the browser's session. */
  lifetime?: number;
}

/** What is safe to keep of a cookie that ties a browser to one server. */
export interface AffinityCookie {
  name: string;
  /** Absent where the value names nothing (encrypted, random or volatile). */
  server?: string;
  /** Absent where the value holds a session's secret. Such a cookie is never rewritten. */
  value?: string;
  /** Present where this response set the cookie, absent where the request only carried it. */
  attributes?: CookieAttributes;
  /** The user's own rule read it. */
  byRule?: boolean;
}

/** A user's rule: where a site's farm puts the server's name. */
export interface NameRule {
  from: 'header' | 'cookie';
  name: string;
  /** Its first group, or else the whole match, is the name. */
  pattern?: string;
}

export interface Evidence {
  headers: readonly Header[];
  /** From `combineCookies`. */
  cookies: readonly AffinityCookie[];
  /** The browser's own cache answered, so the request's cookies say nothing about who made the response. */
  fromCache: boolean;
}

export interface Server {
  name: string;
  from: 'header' | 'cookie';
  /** The header's or cookie's name, in its usual spelling. */
  source: string;
  byRule: boolean;
}

/** Something that passed the response on. */
export interface Hop {
  /** Ready to show: `Cloudflare LHR`, `varnish`. */
  name: string;
  kind: 'edge' | 'cache' | 'proxy';
  outcome?: 'hit' | 'miss';
  /** The header that told of it. */
  source: string;
}

export interface Naming {
  server?: Server;
  /** A shared cache replayed the response. `by` is its name (`Varnish`), where that is known. */
  replayed?: { by?: string };
}

export interface Origin extends Naming {
  /** Nearest the browser first. */
  hops: Hop[];
}
