import { createHash } from 'node:crypto';
import { headerValue } from '../../../src/http/headers.js';
import { turnHeader } from '../balancer.js';
import { isPageOrCall, isRequest, type RecordedEvent, type RequestEvent, serverHeader } from '../recording.js';

const keptAssetsPerPage = 3;
const keptFields = new Set(
  `requestId tabId frameId parentFrameId type url method timeStamp documentId parentDocumentId initiator statusCode
  statusLine ip fromCache redirectUrl error frameType transitionQualifiers requestHeaders responseHeaders`.split(/\s+/),
);
const keptHeaders = new Set(
  `${serverHeader.toLowerCase()} date location content-type content-length etag cache-control set-cookie cookie referer
  origin accept authorization expires last-modified vary refresh www-authenticate content-disposition x-requested-with
  x-content-type-options`.split(/\s+/),
);

/** Equal secrets stay equal, and keep their length. */
const hash = (secret: string) =>
  createHash('shake256', { outputLength: secret.length }).update(secret).digest('hex').slice(0, secret.length);

/** A token is a long run that mixes letters and digits, as in `_wpnonce=5f2a09c1be`. */
function hideTokens(address: string): string {
  const isToken = (run: string) => run.length >= 10 && /\d/.test(run) && /[a-z]/i.test(run);
  return address.replace(/%(25)*[\da-f]{2}|[a-z\d]+/gi, (run) => (isToken(run) ? hash(run) : run));
}

/** Servers delete a cookie with values such as these, which are no secret. */
const hideValue = (value: string) => (['""', 'deleted'].includes(value) ? value : hash(value));

function hideSecrets(name: string, value: string): string {
  if (name === 'cookie') return value.replace(/=([^;]*)/g, (_, secret) => `=${hideValue(secret)}`);
  if (name === 'set-cookie') return value.replace(/=([^;]*)/, (_, secret) => `=${hideValue(secret)}`);
  if (name === 'authorization') return value.replace(/\S+$/, hash);
  return ['location', 'referer', 'refresh'].includes(name) ? hideTokens(value) : value;
}

function trim({ event, details }): RecordedEvent {
  const kept = Object.fromEntries(Object.entries<never>(details).filter(([field]) => keptFields.has(field)));
  const turn = details.responseHeaders?.find(({ name }) => name === turnHeader)?.value;
  const trimHeaders = (headers) =>
    headers
      ?.filter(({ name }) => keptHeaders.has(name.toLowerCase()))
      .map(({ name, value }) => ({ name, value: hideSecrets(name.toLowerCase(), value) }));
  Object.assign(kept, {
    url: hideTokens(details.url),
    redirectUrl: details.redirectUrl && hideTokens(details.redirectUrl),
    timeStamp: Math.round(details.timeStamp * 10) / 10,
    requestHeaders: trimHeaders(details.requestHeaders),
    responseHeaders: trimHeaders(details.responseHeaders),
  });
  return { event, details: kept, turn: turn && Number(turn) } as never;
}

/** Most assets say nothing. One whose address fails or sets a cookie at any time is kept each time. */
function keptRequestIds(requests: RequestEvent[]): Set<string> {
  const hasFailed = ({ details }: RequestEvent) =>
    details.statusCode >= 400 || details.redirectUrl || (details.error && details.error !== 'net::ERR_ABORTED');
  const setsCookie = ({ details }: RequestEvent) => headerValue(details.responseHeaders, 'set-cookie') !== '';
  const telling = new Set(
    requests.filter((one) => hasFailed(one) || setsCookie(one)).map(({ details }) => details.url),
  );
  const assetCounts = new Map<string, number>();
  const ids = new Set<string>();
  for (const { details } of requests) {
    const { requestId, documentId, type, url } = details;
    if (ids.has(requestId)) continue;
    if (isPageOrCall(details) || ['sub_frame', 'websocket', 'ping'].includes(type) || telling.has(url)) {
      ids.add(requestId);
    } else if ((assetCounts.get(documentId) ?? 0) < keptAssetsPerPage) {
      assetCounts.set(documentId, (assetCounts.get(documentId) ?? 0) + 1);
      ids.add(requestId);
    }
  }
  return ids;
}

/** What is stored of the browser's log. */
export function trimEvents(log: RecordedEvent[]): RecordedEvent[] {
  const first = log.findIndex(({ event, details }) => event === 'started' && details.url.startsWith('http'));
  const events = log.slice(first).filter(({ details }) => [log[first].details.tabId, -1].includes(details.tabId));
  const requests = events.filter(isRequest);
  const ids = keptRequestIds(requests);
  const started = new Set(
    requests.filter(({ event }) => event === 'response' || event === 'redirect').map(({ details }) => hopOf(details)),
  );
  const isKept = ({ event, details }: RequestEvent) =>
    ids.has(details.requestId) && !(event === 'headers' && started.has(hopOf(details)));
  return events.filter((event) => !isRequest(event) || isKept(event)).map(trim);
}

const hopOf = ({ requestId, url }) => `${requestId} ${url}`;
