import type { RequestDetails } from '../events/quirks.js';

type Response = Pick<RequestDetails, 'method' | 'timeStamp' | 'responseHeaders'>;

/** `Date` counts whole seconds, and a response takes a moment to arrive. */
const liveMilliseconds = 5000;
/** The cache leaves these out of what it stores. */
const neverStored = ['connection', 'keep-alive', 'transfer-encoding', 'set-cookie'];

/** One header of an event, or an empty string. Comparing lengths first spares most names the change of case. */
export function rawHeader({ responseHeaders = [] }: Response, lowerCaseName: string): string {
  let joined = '';
  for (const { name, value = '' } of responseHeaders) {
    if (name.length !== lowerCaseName.length || name.toLowerCase() !== lowerCaseName) continue;
    joined = joined === '' ? value : `${joined}, ${value}`;
  }
  return joined;
}

/** Whether the browser may answer a later request with this response, as it is or after a 304. */
export function isReusable(response: Response): boolean {
  const control = rawHeader(response, 'cache-control');
  if (response.method !== 'GET' || /no-store/i.test(control)) return false;
  return (
    /max-age=0*[1-9]|stale-while-revalidate/i.test(control) ||
    ['etag', 'last-modified', 'expires'].some((name) => rawHeader(response, name) !== '')
  );
}

/**
 * For where the browser does not say. A stored copy keeps its headers, so it is either old by its `Date` or the same as
 * an `earlier` response for its address.
 */
export function looksCached(response: Response, earlier: Response | undefined): boolean {
  if (neverStored.some((name) => rawHeader(response, name) !== '')) return false;
  if (response.timeStamp - Date.parse(rawHeader(response, 'date')) > liveMilliseconds) return true;
  const isRepeated = ({ name }: { name: string }): boolean =>
    earlier !== undefined && rawHeader(earlier, name.toLowerCase()) === rawHeader(response, name.toLowerCase());
  return response.responseHeaders?.every(isRepeated) ?? false;
}
