import { type GivenHeaders, listGivenHeaders } from '../http/given-headers.js';
import { decodeHeaderValue, type Header } from '../http/headers.js';
import { maskHeaders } from '../origin/fields.js';
import { readResponseCookies } from '../origin/read-cookies.js';
import { traceOrigin } from '../origin/name-server.js';
import type { Origin, Server } from '../origin/types.js';
import { InputError } from '../text/input-error.js';
import { type SettingsOptions, siteSettingsOf } from '../settings/site-settings.js';

/** A fetch `Headers` or a `Map`, a list of `{ name, value }`, or an object such as Node's. */
export type ResponseHeaders = GivenHeaders;

/** A fetch `Response`, Node's `IncomingMessage`, or anything of either shape. */
export interface ResponseLike {
  headers: ResponseHeaders;
  status?: number;
  statusCode?: number;
  url?: string;
}

export interface ResponseOrigin extends Omit<Origin, 'sightings'> {
  /** `alias` is what the settings call it. */
  server?: Server & { alias?: string };
}

/** Says which server made a response, how surely, and what passed it on. It does not touch the body. */
export function readOrigin(response: ResponseLike, options: SettingsOptions = {}): ResponseOrigin {
  const given: unknown = response;
  if (typeof given !== 'object' || given === null || !('headers' in given)) {
    throw new InputError('readOrigin takes a response, once awaited, or { headers, status, url }');
  }
  const headers = listHeaders(response.headers);
  const url = addressOf(response);
  const { rules, aliases } = siteSettingsOf(options, url);
  const origin = traceOrigin(
    {
      headers: maskHeaders(headers, rules),
      cookies: readResponseCookies(headers, url, rules),
      fromCache: false,
      address: URL.canParse(url) ? new URL(url) : undefined,
      status: response.status ?? response.statusCode,
    },
    rules,
  );
  delete origin.sightings;
  const alias = origin.server && aliases.get(origin.server.name);
  return origin.server && alias ? { ...origin, server: { ...origin.server, alias } } : origin;
}

interface NodeRequest {
  protocol?: string;
  path?: string;
  getHeader?: (name: string) => unknown;
}

/** A response from `node:http` has an empty `url`, and keeps the request that it answers. */
function addressOf({ url = '', req }: ResponseLike & { req?: NodeRequest }): string {
  const host = req?.getHeader?.('host');
  return url === '' && typeof host === 'string' ? `${req?.protocol ?? 'http:'}//${host}${req?.path ?? ''}` : url;
}

export function listHeaders(headers: GivenHeaders): Header[] {
  return listGivenHeaders(headers).map(({ name, value }) => ({ name, value: decodeHeaderValue(value) }));
}
