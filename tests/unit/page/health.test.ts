import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { copyTime } from '../../../src/http/caching.js';
import { systemClock } from '../../../src/page/clock.js';
import { emptyHealth, maxServers, recordOutcome } from '../../../src/page/health/health-record.js';
import { hadHung } from '../../../src/page/health/no-answer.js';
import { summariseHealth } from '../../../src/page/health/summarise-health.js';
import { WaitingCalls } from '../../../src/page/health/waiting-calls.js';
import { inTurn, told } from '../../support/told.js';

const now = Date.parse('2030-01-01T12:00:30Z');

function summaryOf(outcomes) {
  const health = emptyHealth('https://shop.test');
  for (const { server, tried, milliseconds, url = '/list', ...rest } of outcomes) {
    const request = { time: now, method: 'GET', path: url.split('?')[0], status: 200, cached: false, ...rest };
    recordOutcome(health, { server, allTried: tried, milliseconds, request, url: health.origin + url });
  }
  return summariseHealth([JSON.parse(JSON.stringify(health))], now);
}

describe('the record', () => {
  it('counts what a server is to blame for, within the window', () => {
    const outcomes = [
      { server: 'a', status: 500, time: now - 600_000 },
      ...[200, 401, 404, 503].map((status) => ({ server: 'a', status })),
      { server: 'a', status: 503, error: 'net::ERR_CONNECTION_RESET' },
      { server: 'a', status: 500, cached: true },
      { server: 'b', tried: ['a'] },
      { server: 'b' },
      { server: 'b', error: 'net::ERR_INCOMPLETE_CHUNKED_ENCODING' },
      { server: 'b', error: 'net::ERR_FAILED' },
    ];
    expect(summaryOf(outcomes)).toMatchObject([
      { server: 'a', answered: 3, failed: 1, tried: 1 },
      { server: 'b', answered: 1, failed: 1, tried: 0 },
    ]);
  });

  it('keeps a sick server however many healthy ones follow', () => {
    const others = Array.from({ length: 1000 }, (_, index) => ({ server: `web-${index}` }));
    const summaries = summaryOf([{ server: 'sick', status: 500 }, ...others]);
    expect([summaries[0].server, summaries.length]).toEqual(['sick', maxServers]);
  });
});

describe('a slow server', () => {
  const slowAmong = async (count, stepOf) => {
    const { trouble } = await told([
      '1 /',
      inTurn(count, (server, turn) => `${server} call ${stepOf(server === 2, turn)}`),
    ]);
    return trouble.findings.flatMap(({ blamed }) => blamed);
  };
  const time = (isLong, address = '/list') => `${address} ${isLong ? 1200 : 30}ms`;

  it.each([
    ['on one path', 9, (isB) => time(isB), ['web-2']],
    ['whatever gets past the cache', 9, (isB, turn) => time(isB, `/list?_=0.${turn}`), ['web-2']],
    ['that has only now turned slow', 90, (isB, turn) => time(isB && turn > 66), ['web-2']],
    ['that has recovered', 90, (isB, turn) => time(isB && turn < 75), []],
    ['after two answers', 6, (isB) => time(isB), []],
    ['that gets the slow path each time', 30, (isB) => time(isB, isB ? '/report' : '/list'), []],
    ['that gets the slow query each time', 30, (isB) => time(isB, `/api?op=${isB ? 'sum' : 'me'}`), []],
    ['beside revalidations', 30, (isB) => `${time(isB)} ${isB ? 200 : 304}`, []],
    ['among long polls', 12, (isB, turn) => `/list ${isB || turn % 4 === 0 ? 25_000 : 900}ms`, []],
  ])('%s', async (_, count, stepOf, expected) => expect(await slowAmong(count, stepOf)).toEqual(expected));

  it('is never found where every answer takes about as long', async () => {
    const times = fc.array(fc.integer({ min: 600, max: 1200 }), { maxLength: 60 });
    await fc.assert(
      fc.asyncProperty(
        times,
        async (all) => (await slowAmong(all.length, (_, turn) => `/list ${all[turn]}ms`)).length === 0,
      ),
    );
  });
});

it.each([
  ['/stock/3', 5000, false, [30], true],
  ['/stock/3', 5000, true, [30], true],
  ['/stock/3', 2000, false, [30], true],
  ['/stock/3', 30_000, false, [30], true],
  ['/stock/3', 5000, false, [], true],
  ['/stock/3', 800, false, [30], false],
  ['/stock/3', 2000, true, [30], false],
  ['/stock/3', 5000, false, [30, 4000, 6000], false],
  ['/stock/3', 5000, true, [], false],
  ['/stock/3', 30_000, false, [], true],
  ['/search?q=s', 5000, true, [30], false],
  ['/search?q=s', 5000, false, [30], true],
  ['/socket.io/?EIO=4', 5000, false, [30], false],
  ['/api/long-poll', 5000, false, [], false],
])(
  '%s, dropped after %i ms (asked again: %s) where answers took %j, had hung: %s',
  (path, milliseconds, isReplaced, times, expected) => {
    const answers = times.map((milliseconds) => ({ method: 'GET', path: path.replace('3', '12'), milliseconds }));
    const url = `https://events.shop.test${path}`;
    expect(
      hadHung(
        { url, method: 'GET', path, milliseconds, nextUrl: isReplaced ? url.replace('q=s', 'q=sh') : undefined },
        answers,
      ),
    ).toBe(expected);
  },
);

describe('timing a call', () => {
  function started(count) {
    vi.useFakeTimers({ now });
    onTestFinished(() => void vi.useRealTimers());
    const calls = new WaitingCalls(systemClock, () => undefined);
    const event = (id, statusLine) => ({
      requestId: String(id),
      url: 'https://shop.test/a',
      timeStamp: Date.now(),
      statusLine,
    });
    for (let id = 0; id < count; id++) calls.start(event(id));
    return (id, statusLine) => calls.end(event(id, statusLine));
  }

  it.each([
    ['HTTP/1.1 200 OK', 50],
    ['HTTP/1.1 200', 4050],
  ])('leaves out the wait for a connection only where there is one: %s', (statusLine, seventh) => {
    const end = started(7);
    vi.advanceTimersByTime(4000);
    expect(end(0, statusLine)).toBe(4000);
    vi.advanceTimersByTime(50);
    expect(end(6, statusLine)).toBe(seventh);
  });

  it('gives no time across a sleep', () => {
    const end = started(2);
    vi.setSystemTime(now + 3_600_000);
    expect(end(0)).toBe('slept');
    vi.advanceTimersByTime(3000);
    expect(end(1)).toBe('slept');
  });

  it('never leaves a finished call waiting, in whatever order its events come', () => {
    vi.useFakeTimers({ now });
    onTestFinished(() => void vi.useRealTimers());
    // The first call is redirected once, and the second never ends.
    const events = [...['start', 'end', 'start', 'end'].map((step) => [step, '1']), ['start', '2']].map(
      ([step, requestId], index) => ({ step, requestId, url: 'https://shop.test/a', timeStamp: now + index }),
    );
    const check = (order) => {
      vi.setSystemTime(now);
      let shown;
      const calls = new WaitingCalls(systemClock, (waiting) => (shown = waiting));
      for (const event of order) calls[event.step](event);
      vi.advanceTimersByTime(2000);
      vi.clearAllTimers();
      expect(shown.map(({ requestId }) => requestId)).toEqual(['2']);
    };
    fc.assert(fc.property(fc.shuffledSubarray(events, { minLength: events.length }), check));
  });
});

it.each([
  [{ Age: '3600', Date: 0 }, false, 3600],
  [{ Age: '20, 3600' }, false, 3600],
  [{ Date: 900 }, false, 900],
  [{ Date: 1 }, false, undefined],
  [{ Date: 900 }, true, 900],
  [{ Date: 900, Age: '600' }, true, 900],
  [{ Age: 'soon' }, true, undefined],
])('a copy with %j (the browser’s: %s) is %s seconds old', (fields, byBrowser, age) => {
  const headers = Object.entries(fields).map(([name, value]) => ({
    name,
    value: name === 'Date' ? new Date(now - value * 1000).toUTCString() : value,
  }));
  expect(copyTime(headers, now, byBrowser)).toBe(age && now - age * 1000);
});
