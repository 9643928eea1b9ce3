import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { systemClock } from '../../../src/page/clock.js';
import { batchEvents } from '../../../src/page/events/batch-events.js';
import { ExchangeTracker } from '../../../src/page/events/exchange-tracker.js';
import { emptyLog, recordCall, recordRequest } from '../../../src/page/requests/request-log.js';
import { observe } from '../../../src/page/requests/observation.js';

const now = Date.parse('2026-01-01T12:00:00Z');
const page = 'https://shop.test';

function event(requestId, { headers = {}, ...more } = {}) {
  const responseHeaders = Object.entries(headers).map(([name, value]) => ({ name, value }));
  return {
    requestId,
    tabId: 1,
    type: 'xmlhttprequest',
    method: 'GET',
    url: `${page}/a`,
    initiator: page,
    timeStamp: now,
    responseHeaders,
    ...more,
  };
}

function takeOwn(details) {
  const site = { domain: 'shop.test' };
  return observe(
    {
      details,
      headers: details.responseHeaders ?? [],
      requestHeaders: [],
      naming: {},
      fromCache: details.fromCache === true,
    },
    { site, path: '/a' },
    { page: site, documentId: 'page' },
  ).request;
}

/** A tracker, with the steps that it passed on and the log that they make. */
function track({ hearsStart = false, browser = 'chrome' } = {}) {
  const steps = [];
  const log = emptyLog();
  const starts = { areHeard: () => hearsStart, hear: () => (hearsStart = true) };
  const pass = ({ step, details }) => {
    steps.push({ step, ...details });
    const request = takeOwn(details);
    recordRequest(log, { host: 'shop.test', own: true }, request);
  };
  return { tracker: new ExchangeTracker(browser, systemClock, pass, starts), steps, log };
}

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const fresh = new Date(now).toUTCString();
const old = new Date(now - 60_000).toUTCString();
const kept = { 'Cache-Control': 'max-age=600' };

test.each([
  [[{ ...kept, Date: fresh }], false],
  [[{ ...kept, Date: old }], true],
  [[{ ETag: '"1"', Date: old }], true],
  [[{ ...kept, Date: old, Connection: 'keep-alive' }], false],
  [[{ 'Cache-Control': 'no-store', ETag: '"1"', Date: old }], false],
  [[{ Date: old }], false],
  [
    [
      { ...kept, Date: fresh, 'Set-Cookie': 'a=b' },
      { ...kept, Date: fresh },
    ],
    true,
  ],
  [
    [
      { ...kept, Date: fresh, 'X-Request-Id': '1' },
      { ...kept, Date: fresh, 'X-Request-Id': '2' },
    ],
    false,
  ],
])('without a start event, the last of %j came from the cache: %s', (responses, fromCache) => {
  const { tracker, steps } = track();
  responses.forEach((headers, index) => tracker.onHeaders(event(String(index), { statusCode: 200, headers })));
  expect(steps.at(-1).fromCache).toBe(fromCache);
});

test('a start event settles the cache and the address, and a response is passed on once with or without it', () => {
  const { tracker, steps } = track({ hearsStart: true });
  for (const id of ['1', '2']) tracker.onHeaders(event(id, { statusCode: 200, headers: { ...kept, Date: old } }));
  tracker.onStartAfterHeaders(event('1', { statusCode: 200, fromCache: false, ip: '10.0.0.1' }));
  vi.runAllTimers();
  tracker.onStartAfterHeaders(event('2', { statusCode: 200 }));
  expect(steps).toMatchObject([
    { requestId: '1', fromCache: false, ip: '10.0.0.1', responseHeaders: { length: 2 } },
    { requestId: '2' },
  ]);
});

test.each([
  [401, 'Negotiate', 'https://api.shop.test', 0],
  [401, 'Basic realm="x", NTLM', 'https://api.shop.test', 0],
  [401, 'Basic realm="x"', page, 0],
  [401, 'Basic realm="x"', 'https://user:password@shop.test', 0],
  [407, '', page, 0],
  [401, 'Basic realm="x"', 'https://api.shop.test', 1],
  [401, 'Bearer error="basic trouble"', page, 1],
])('a %i with %j from %s, and nothing after it, is %i failures', (statusCode, challenge, origin, count) => {
  const { tracker, steps } = track();
  tracker.onHeaders(event('1', { statusCode, url: `${origin}/a`, headers: { 'WWW-Authenticate': challenge } }));
  vi.runAllTimers();
  expect(steps).toHaveLength(count);
});

test('the answer after a slow sign-in replaces the challenge', () => {
  const { tracker, log } = track();
  const url = 'https://api.shop.test/a';
  tracker.onHeaders(event('1', { url, statusCode: 401, headers: { 'WWW-Authenticate': 'Basic' } }));
  vi.runAllTimers();
  tracker.onStartAfterHeaders(event('1', { url, statusCode: 200 }));
  expect(log.groups).toMatchObject([{ count: 1, failed: 0, failures: [], successes: [{ status: 200 }] }]);
});

test('in a burst, each blocked response and each refused preflight is one failure', () => {
  const { tracker, log } = track();
  const url = 'https://api.shop.test/a';
  const ids = Array.from({ length: 30 }, (_, index) => index);
  for (const id of ids) tracker.onHeaders(event(`get-${id}`, { url, statusCode: id % 2 ? 200 : 500 }));
  for (const id of ids) tracker.onHeaders(event(`ask-${id}`, { url, method: 'OPTIONS', statusCode: 204 }));
  for (const id of ids) tracker.onError(event(`get-${id}`, { url, error: 'net::ERR_FAILED' }));
  for (const id of ids) tracker.onError(event(`put-${id}`, { url, method: 'PUT', error: 'net::ERR_FAILED' }));
  expect(log.groups).toMatchObject([{ count: 60, failed: 60 }]);
});

const api = 'https://api.shop.test';
const moved = (from, to, method) => [
  'onRedirect',
  { url: api + from, redirectUrl: api + to, method, statusCode: 302, headers: { Location: to } },
];
const standIn = (path, method) => ['onStart', { url: api + path, method, statusCode: 0 }];
const lateError = (path, method) => ['onError', { url: api + path, method, error: 'NS_ERROR_UNEXPECTED' }];
const stoppedWrite = ['onError', { requestId: '2', url: `${api}/a`, method: 'PUT', error: 'NS_ERROR_DOM_BAD_URI' }];

test.each([
  ['a call', '/a', [moved('/a', '/b', 'GET'), standIn('/b', 'GET'), lateError('/b', 'GET')]],
  [
    'a second hop',
    '/b',
    [moved('/a', '/b', 'GET'), moved('/b', '/c', 'GET'), standIn('/c', 'GET'), lateError('/c', 'GET')],
  ],
  [
    'a preflight',
    '/a',
    [moved('/a', '/b', 'OPTIONS'), standIn('/b', 'OPTIONS'), lateError('/b', 'OPTIONS'), stoppedWrite],
  ],
])('Firefox fails the redirect that CORS forbids, also after a wake: %s', (_, path, events) => {
  const afterWake = ['onStart', 'onRedirect', 'onError'].flatMap((name) => events.filter(([other]) => other === name));
  for (const order of [events, afterWake]) {
    const { tracker, steps } = track({ browser: 'firefox' });
    for (const [name, details] of order) tracker[name](event('1', details));
    const ends = steps.filter(({ step }) => step !== 'redirected');
    expect(new Set(ends.map((end) => `${end.step} ${end.requestId} ${end.statusCode} ${end.url}`))).toEqual(
      new Set([`failed 1 302 ${api}${path}`]),
    );
  }
});

test('a request that breaks after a good preflight is not blamed on the server of the preflight', () => {
  const { tracker, steps } = track();
  tracker.onHeaders(event('1', { method: 'OPTIONS', statusCode: 204 }));
  tracker.onError(event('2', { method: 'PUT', error: 'net::ERR_CONNECTION_RESET' }));
  expect(steps.at(-1)).toMatchObject({ step: 'failed', requestId: '2' });
});

test.each([
  [`${page}/app.js?v=7#top`, 'GET', `${page}/app.js?v=7`],
  [`${page}/a?access_token=abc`, 'GET', undefined],
  [`${page}/a;jsessionid=abc`, 'GET', undefined],
  ['https://user:password@shop.test/a', 'GET', undefined],
  [`${page}/a`, 'POST', undefined],
])('%s by %s is kept for a survey as %s', (url, method, expected) => {
  expect(takeOwn(event('1', { url, method, statusCode: 500 })).url).toBe(expected);
});

test('a call that is reported late does not become the latest', () => {
  const log = emptyLog();
  for (const [server, time] of [
    ['api-01', 2],
    ['api-02', 1],
  ])
    recordCall(log, { server, namedBy: {}, request: { time } });
  expect(log.latestCall.server).toBe('api-01');
});

test('only the successes of a burst wait, and every event keeps its turn', () => {
  const heard = [];
  const listener = batchEvents()(({ requestId }) => heard.push(requestId));
  const send = (ids, more = {}) => [...ids].forEach((id) => listener(event(id, { statusCode: 200, ...more })));
  send('abc');
  expect(heard.join('')).toBe('a');
  send('d', { statusCode: 500 });
  send('ef');
  expect(heard.join('')).toBe('abcd');
  send('g', { type: 'main_frame' });
  send('h');
  expect(heard.join('')).toBe('abcdefg');
  vi.runAllTimers();
  send('i');
  expect(heard.join('')).toBe('abcdefghi');
});

test('a long burst is handled in fewer batches, and its first responses wait no longer for that', () => {
  const waits = [];
  const listener = batchEvents()(({ sentAt }) => waits.push(Date.now() - sentAt));
  for (let count = 0; count < 400; count++) {
    listener(event(String(count), { statusCode: 200, sentAt: Date.now() }));
    vi.advanceTimersByTime(5);
  }
  vi.runAllTimers();
  expect([waits.length, Math.max(...waits.slice(0, 20)), Math.max(...waits)]).toEqual([400, 95, 400]);
});

test.each([
  ['a page that stops reading', page, 'text/plain', 'net::ERR_FAILED', 10, 0],
  ['a page that stops reading another host', 'https://api.shop.test', 'text/plain', 'net::ERR_FAILED', 3000, 0],
  ['an event stream that is cut', page, 'text/event-stream', 'net::ERR_INCOMPLETE_CHUNKED_ENCODING', 60_000, 0],
  ['a refusal under CORS', 'https://api.shop.test', 'text/event-stream', 'net::ERR_FAILED', 10, 1],
  ['a body that is cut', page, 'application/json', 'net::ERR_INCOMPLETE_CHUNKED_ENCODING', 10, 1],
])('an error after a response: %s', (_, origin, type, error, after, failed) => {
  const { tracker, log } = track();
  const url = `${origin}/a`;
  tracker.onHeaders(event('1', { url, statusCode: 200, headers: { 'Content-Type': type } }));
  tracker.onError(event('1', { url, error, timeStamp: now + after }));
  expect(log.groups).toMatchObject([{ count: 1, failed }]);
});
