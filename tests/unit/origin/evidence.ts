import { combineCookies, readRequestCookies, readResponseCookies } from '../../../src/origin/read-cookies.js';

export const pageUrl = 'https://example.com/shop/cart';

/** From `Name: value` lines. */
export function toHeaders(lines) {
  return lines.map((line) => ({ name: line.split(':')[0], value: line.slice(line.indexOf(':') + 1).trim() }));
}

export function evidenceOf(
  lines,
  { cookie = '', fromCache = false, rules = [], url = pageUrl, status = 200, seenNames } = {},
) {
  const headers = toHeaders(lines);
  const cookies = combineCookies(readRequestCookies(cookie, rules), readResponseCookies(headers, url, rules));
  return { headers, cookies, fromCache, address: new URL(url), status, seenNames };
}
