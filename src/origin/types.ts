import type { CookieAttributes } from '../http/cookies.js';
import type { Header } from '../http/headers.js';
import type { Hop } from '../http/hops/grammars.js';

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
  /** The other host or port that was seen to set this carried cookie. */
  setBy?: string;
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
  /** What was requested. Without it, the site's own name and another host's cookie are not recognised. */
  address?: URL;
  status?: number;
  /** What the site's other responses have shown. */
  seenNames?: SeenNames;
}

/** A value in a header or cookie that can also hold a pool, an application or a default. */
export interface Sighting {
  /** The header or cookie, as in `Server.source`. */
  source: string;
  value: string;
}

/** The first such value that a host sent in one header or cookie. */
export interface FirstSighting extends Sighting {
  host: string;
  /** Another value has come since. */
  varied: boolean;
}

/** A header that no table knows, on a host that names no server. */
export interface HeaderTrail {
  host: string;
  header: string;
  /** In order of arrival. Empty once the header has proved to hold something other than names. */
  values: readonly string[];
}

/** What the responses of one site, with all its hosts and ports, have shown over time. */
export interface SeenNames {
  sightings: readonly FirstSighting[];

  trails: readonly HeaderTrail[];
}

/** Why the evidence suggests a name and does not prove it. */
export type Doubt =
  /** The value may be a pool's, an application's or a default, and the site has shown no other. */
  | 'oneValue'
  /** The value reads like a pool's name, whatever else the site shows. */
  | 'pool'
  /** The request merely carried the cookie, and the balancer may have ignored it. */
  | 'carried'
  /** Several tiers each sent a name, and the response does not say which of them made it. */
  | 'tiers'
  /** A proxy may have written this error itself, with the name of a server that it only tried. */
  | 'tried';

export interface Server {
  name: string;
  from: 'header' | 'cookie';
  /** The header's or cookie's name, in its usual spelling. */
  source: string;
  byRule: boolean;
  /** Absent where the response states the name. */
  unconfirmed?: Doubt;
}

/** A server that a header or cookie mentions, and that is not taken for the response's. */
export type Withheld = { name: string; source: string } &
  /** A proxy tried it and got no answer. */
  (
    | { reason: 'tried' }
    /** The request carried its cookie, and the response is an error that balancers make themselves. */
    | { reason: 'gatewayError' }
    /** The request carried its cookie, which another host or port had set. */
    | { reason: 'foreignCookie'; setBy: string }
  );

export interface Naming {
  server?: Server;
  /** A shared cache replayed the response. `by` is its name (`Varnish`), where that is known. */
  replayed?: { by?: string };
  /** Every name in the server's header, as sent, where several tiers each added their own. */
  tiers?: string[];
  /** For the site to remember, since a second value confirms a doubtful name. */
  sightings?: Sighting[];
  /** Where no server is named although the response mentions one. */
  withheld?: Withheld;
  /** The servers that a proxy tried in vain for this very request, in order. None of them sent the response. */
  tried?: string[];
}

export interface Origin extends Naming {
  /** Nearest the browser first. */
  hops: Hop[];
}
