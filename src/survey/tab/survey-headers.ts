import { type Cookie, cookieHeader } from '../../http/cookies.js';
import { encodeHeaderValue } from '../../http/headers.js';
import type { BrowserName } from '../../page/events/quirks.js';

/** Whom a survey's requests come from. */
export interface Identity {
  cookies: readonly Cookie[];
  authorization?: string;
  /** The browser may add its HTTP credentials and its client certificate. */
  withCredentials?: boolean;
  /** NTLM and Negotiate sign a connection in over several requests, so it must stay open. */
  keepsConnection?: boolean;
  /** Further headers that `fetch` may not set, such as `Origin`. `null` removes one. */
  headers?: Readonly<Record<string, string | null>>;
}

export const anonymous: Identity = { cookies: [] };

export type HeaderChange =
  { header: string; operation: 'set'; value: string } | { header: string; operation: 'remove' };

/** In the form that `declarativeNetRequest` takes, which refuses an empty list. */
export interface HeaderChanges {
  requestHeaders: HeaderChange[];
  responseHeaders?: HeaderChange[];
}

const set = (header: string, value: string): HeaderChange => ({ header, operation: 'set', value });
const remove = (header: string): HeaderChange => ({ header, operation: 'remove' });

/** What `fetch` cannot do by itself: choose the cookies, get a new connection, and leave the user's data alone. */
export function surveyHeaders(browser: BrowserName, identity: Identity): HeaderChanges {
  const { cookies, authorization, withCredentials, keepsConnection } = identity;
  const cookie = cookieHeader(cookies);
  const encode = browser === 'firefox' ? encodeHeaderValue : String;
  const requestHeaders = [
    cookie === '' ? remove('Cookie') : set('Cookie', encode(cookie)),
    ...(authorization === undefined ? [] : [set('Authorization', encode(authorization))]),
    ...Object.entries(identity.headers ?? {}).map(([name, value]) =>
      value === null ? remove(name) : set(name, value),
    ),
    ...(keepsConnection ? [] : [set('Connection', 'close')]),
  ];
  const withheld = [
    ...(withCredentials ? ['Set-Cookie'] : []),
    // Firefox obeys this header even after a request without credentials.
    // Shown by survey-signed-in.test.ts: "a site that signs strangers out".
    ...(browser === 'firefox' ? ['Clear-Site-Data'] : []),
    // Firefox would ask for a password, once for each request.
    // Shown by survey-signed-in.test.ts: "it sends the HTTP credentials".
    ...(browser === 'firefox' && withCredentials ? ['WWW-Authenticate'] : []),
  ];
  return { requestHeaders, ...(withheld.length > 0 && { responseHeaders: withheld.map(remove) }) };
}

/** For a request that a tab makes only to show its `Authorization`. The response can then do nothing. */
export const inertPage: HeaderChanges = {
  requestHeaders: [remove('Cookie')],
  responseHeaders: [
    ...['Set-Cookie', 'Clear-Site-Data', 'WWW-Authenticate', 'Location', 'Refresh', 'Content-Disposition'].map(remove),
    set('Content-Type', 'text/plain'),
    set('Cache-Control', 'no-store'),
  ],
};

/** The same identity with this cookie, in place of any of its name. */
export function withCookie(identity: Identity, cookie: Cookie): Identity {
  return { ...identity, cookies: [...identity.cookies.filter(({ name }) => name !== cookie.name), cookie] };
}
