import type { Route } from '../settings/settings.js';

/** A route as it is sent: `X-Canary: always` or `canary=always`. */
export function routeText({ header, cookie = '', value }: Route): string {
  return header === undefined ? `${cookie}=${value}` : `${header}: ${value}`;
}
