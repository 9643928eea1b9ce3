import { type Header, headerList, headerValue, headerValues, type RawHeader } from './headers.js';

/** `Date` counts whole seconds, and clocks differ a little. */
const liveMilliseconds = 5000;

/**
 * When a cached response that was received at `time` was first made. Some caches keep its `Date` and others write their
 * own, so `Age` is trusted first. The browser's cache need not add its share to that. Undefined where neither tells.
 */
export function copyTime(headers: readonly Header[], time: number, byBrowser: boolean): number | undefined {
  const ages = headerValues(headers, 'age').flatMap((value) => value.split(','));
  const seconds = ages.filter((age) => /^ *\d{1,9} *$/.test(age)).map(Number);
  const byAge = seconds.length > 0 ? time - 1000 * Math.max(...seconds) : undefined;
  const date = Date.parse(/^.*?GMT/.exec(headerValue(headers, 'date'))?.[0] ?? '');
  if (!byBrowser) return byAge ?? (time - date > liveMilliseconds ? date : undefined);
  return Number.isNaN(date) ? undefined : Math.min(date, byAge ?? time);
}

/** As much of a browser's event as tells whether its cache answered. */
interface Received {
  method: string;
  timeStamp: number;
  responseHeaders?: RawHeader[];
}

/** Whether the browser may answer a later request with this response, as it is or after a 304. */
export function isReusable({ method, responseHeaders: headers }: Received): boolean {
  const control = headerList(headers, 'cache-control');
  if (method !== 'GET' || /no-store/i.test(control)) return false;
  return (
    /max-age=0*[1-9]|stale-while-revalidate/i.test(control) ||
    ['etag', 'last-modified', 'expires'].some((name) => headerList(headers, name) !== '')
  );
}

/** The cache leaves these out of what it stores. */
const neverStored = ['connection', 'keep-alive', 'transfer-encoding', 'set-cookie'];

/**
 * For where the browser does not say. A stored copy keeps its headers, so it is either old by its `Date` or the same as
 * an `earlier` response for its address.
 */
export function looksCached({ timeStamp, responseHeaders: headers }: Received, earlier: Received | undefined): boolean {
  if (neverStored.some((name) => headerList(headers, name) !== '')) return false;
  if (timeStamp - Date.parse(headerList(headers, 'date')) > liveMilliseconds) return true;
  const names = headers?.map(({ name }) => name.toLowerCase());
  return (
    names?.every((name) => earlier && headerList(earlier.responseHeaders, name) === headerList(headers, name)) ?? false
  );
}
