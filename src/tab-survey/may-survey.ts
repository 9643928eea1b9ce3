import type { RequestLog } from '../requests/request-log.js';
import { webUrl } from '../sites/addresses.js';

/** A survey goes only to the page's own origin, or to a host of its site that the page itself has called. */
export function maySurvey(url: string, page: URL, requests: RequestLog | undefined): boolean {
  const target = webUrl(url);
  if (!target || target.username !== '' || target.password !== '') return false;
  if (target.origin === page.origin) return true;
  // The log keeps no schemes, and an HTTPS page's calls never went in the clear.
  if (page.protocol === 'https:' && target.protocol !== 'https:') return false;
  return requests?.groups.some(({ own, host }) => own && host === target.host) ?? false;
}
