import { resolveUrl } from './addresses.js';
import { type Header, headerValue, type RawHeader } from './headers.js';

// What a response's status and type say about it.

export function isSuccess(status: number | undefined = 0): boolean {
  return status >= 200 && status < 300;
}

/** The statuses whose `Location` a browser follows. */
export function isRedirect(status: number | undefined): boolean {
  return status === 301 || status === 302 || status === 303 || status === 307 || status === 308;
}

/** The server has no such page or file. */
export function isNotFound(status: number | undefined): boolean {
  return status === 404 || status === 410;
}

/** The statuses that a balancer gives when it reaches no server. Those from 520 on are Cloudflare's. */
export function isGatewayError(status = 0): boolean {
  return (status >= 502 && status <= 504) || (status >= 520 && status <= 527) || status === 530;
}

export function isHtml(contentType: string | undefined = ''): boolean {
  return /^\s*(?:text\/html|application\/xhtml)/i.test(contentType);
}

export function locationOf(headers: readonly Header[], base: string | URL): string | undefined {
  const location = headerValue(headers, 'location');
  return location === '' ? undefined : resolveUrl(location, base)?.href;
}

/** Whether CORS lets a page of another origin read this response. */
export function allowsOrigin(headers: readonly RawHeader[] | undefined, origin: string, hasCookies: boolean): boolean {
  const allowed = headerValue(headers, 'access-control-allow-origin');
  if (!hasCookies) return allowed === origin || allowed === '*';
  return allowed === origin && headerValue(headers, 'access-control-allow-credentials') === 'true';
}
