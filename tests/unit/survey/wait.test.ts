import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { surveyFarm } from '../../../src/library/survey-with-fetch.js';
import { parseWait } from '../../../src/survey/gate/wait-for-farm.js';
import { formatReport } from '../../../src/survey/gate/outcome.js';
import { findVerdict } from '../../../src/survey/verdict.js';
import { createDice } from './dynamic-pages.js';
import { streamOf, useFakeClock } from './fake-farm.js';

const nextTurn = setImmediate;
/** A survey's own pause, and the one before the next. */
const roundSeconds = 2.6;
/** How long a server that is new to the wait must stay up. */
const watchSeconds = 7;

useFakeClock();

/** Waits for a farm on a fake clock. `poolAt(seconds)` gives each server's build or status, or one answer for all. */
async function waitFor(poolAt, options = {}) {
  // Real hashing would take longer than all else here, and the clock would have to wait for it.
  crypto.subtle.digest.mockImplementation(async (_name, bytes) => Uint8Array.from(bytes).buffer);
  const startedAt = performance.now();
  const seconds = () => (performance.now() - startedAt) / 1000;
  let turn = 0;
  const send = async () => {
    const pool = poolAt(seconds(), turn);
    if (pool instanceof Error) throw pool;
    const servers = typeof pool === 'number' ? [['', pool]] : Object.entries(pool).filter(([, build]) => build);
    const [name, build] = servers[turn++ % servers.length];
    if (typeof build === 'number') return { status: build, headers: [], body: null };
    const headers = Object.entries({ 'X-ResponseOrigin': name, 'X-Version': build });
    return { status: 200, headers: headers.map(([key, value]) => ({ name: key, value })), body: streamOf('page') };
  };

  const lines = [];
  const onChange = ({ line }) => lines.push(line);
  let report;
  const waiting = surveyFarm({ url: 'https://shop.test/', wait: '2m', send, onChange, ...options });
  waiting.then(...Array(2).fill((result) => (report = result)));
  for (await new Promise(nextTurn); !report; await new Promise(nextTurn)) vi.advanceTimersToNextTimer();
  return { ...(await waiting), lines, requests: turn, seconds: seconds() };
}

/** Each server is out of the pool from one time to another, and then has the new build. */
const rolling =
  (outages, [before, after] = ['7.1.0', '7.2.0']) =>
  (now) =>
    Object.fromEntries(
      outages.map(([from, to], index) => [`web-0${index + 1}`, now < from ? before : now >= to && after]),
    );

function expectEndAfter({ passed, seconds }, last, watch = 0) {
  expect(passed).toBe(true);
  expect(seconds).toBeGreaterThanOrEqual(last);
  expect(seconds).toBeLessThanOrEqual(last + watch + 2 * roundSeconds);
}

test('says each change once, and does not pass while the last server is out of the pool', async () => {
  const report = await waitFor(
    rolling([
      [2, 2],
      [7, 7],
      [12, 30],
    ]),
    { contains: '7.2.0' },
  );
  expect(report.lines).toEqual([
    '0 of 3 on 7.2.0; waiting for web-01, web-02 and web-03',
    '1 of 3 on 7.2.0; waiting for web-02 and web-03',
    '2 of 3 on 7.2.0; waiting for web-03',
    '2 of 3 on 7.2.0; waiting for web-03, which stopped answering',
    '3 of 3 on 7.2.0',
  ]);
  expectEndAfter(report, 30);
});

test('ends soon after the last restart, whenever the servers go and come', async () => {
  const steps = fc.array(fc.tuple(fc.nat(40), fc.nat(60)), { minLength: 3, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(steps, fc.constantFrom('7.2.0', undefined), async (tenths, contains) => {
      let last = 1.5;
      const outages = tenths.map(([gap, outage]) => [(last += gap / 20), (last += outage / 10)]);
      expectEndAfter(await waitFor(rolling(outages), { contains }), last, watchSeconds);
    }),
    { numRuns: Number(process.env.RUNS ?? 6) },
  );
});

test('awaits a server that it first saw in the middle of the rollout', async () => {
  expectEndAfter(
    await waitFor(
      rolling([
        [0, 0],
        [0, 2],
        [2, 15],
      ]),
    ),
    15,
  );
});

test('awaits a server that only ever failed without a name', async () => {
  const poolAt = (now) => ({ 'web-01': '2', 'web-02': '2', 'web-03': now < 2 ? 502 : now >= 15 && '2' });
  expectEndAfter(await waitFor(poolAt), 15, watchSeconds);
});

test('awaits a slow server for twice as long as another took', async () => {
  expectEndAfter(
    await waitFor(
      rolling([
        [0, 0],
        [2, 12],
        [14, 34],
      ]),
      { wait: '50s' },
    ),
    34,
  );
});

test('follows a rollback by what the servers change to', async () => {
  const { lines } = await waitFor(
    rolling(
      [
        [0, 0],
        [2, 2],
        [7, 7],
      ],
      ['7.2.0', '7.1.0'],
    ),
  );
  expect(lines.slice(-2)).toEqual(['2 of 3 on 7.1.0; waiting for web-03', '3 of 3 agree']);
});

test('does not pass while an old canary is only rarely seen', async () => {
  const poolAt = (now, turn) => {
    const isCanary = now < 20 ? turn % 100 === 5 : turn % 10 === 5;
    return isCanary ? { canary: now < 20 ? '1' : '2' } : { 'web-01': '2', 'web-02': '2' };
  };
  const { passed, seconds } = await waitFor(poolAt, { contains: 'x-version: 2' });
  expect({ passed, isAfterRestart: seconds >= 20 }).toEqual({ passed: true, isAfterRestart: true });
});

test.each([
  ['a whole new fleet', ['blue-1', 'blue-2'], ['green-1', 'green-2'], []],
  ['new pods', ['web-6d4b7-x2k4p', 'web-6d4b7-bq9zt'], ['web-79f5c-m8wvd', 'web-79f5c-t4zqn'], ['web-79f5c-hc57n']],
])('does not wait for servers that gave way to %s', async (_title, old, fresh, early) => {
  const on = (build, names) => Object.fromEntries(names.map((name) => [name, build]));
  const report = await waitFor((now) => ({ ...on('2', early), ...(now < 7 ? on('1', old) : on('2', fresh)) }), {
    contains: '2',
  });
  expectEndAfter(report, 7, watchSeconds);
  expect(report.wait.left.toSorted()).toEqual(old.toSorted());
});

test('gives up on a server that stays away, and at once where the count is known', async () => {
  const poolAt = rolling([
    [0, 0],
    [0, 0],
    [2, Infinity],
  ]);
  const report = await waitFor(poolAt, { wait: '40s' });
  expectEndAfter(report, 10);
  expect(report.wait.left).toEqual(['web-03']);
  expectEndAfter(await waitFor(poolAt, { expected: 2 }), 2, watchSeconds);
});

test('does not search with hundreds of requests for an expected server that is restarting', async () => {
  const report = await waitFor(
    rolling([
      [0, 0],
      [0, 0],
      [2, 20],
    ]),
    { expected: 3 },
  );
  expectEndAfter(report, 20);
  expect(report.requests / report.wait.rounds).toBeLessThan(50);
});

test('takes refused connections, 502s and 429s for part of the rollout', async () => {
  const phases = [new Error('ECONNREFUSED'), 502, 429];
  const { passed, lines } = await waitFor((now) => phases[Math.floor(now / 5)] ?? { 'web-01': '2', 'web-02': '2' });
  expect(passed).toBe(true);
  expect([lines[0], lines.at(-1)]).toEqual(['no answer: ECONNREFUSED', '2 of 2 agree']);
  expect(lines).toEqual(expect.arrayContaining(['requests fail (502)', expect.stringContaining('429')]));
});

test('does not take a pod that dropped out for replaced while no other has arrived', async () => {
  const pods = ['x2k4p', 'bq9zt', 'm8wvd'].map((suffix) => [`web-79f5c-${suffix}`, '2']);
  const poolAt = (now) => ({ ...Object.fromEntries(pods), 'web-6d4b7-hc57n': (now < 3 || now > 13) && '1' });
  const report = await waitFor(poolAt, { contains: 'x-version: 2', wait: '48s' });
  expect([report.passed, report.without]).toEqual([false, ['web-6d4b7-hc57n']]);
});

test.each([0, 2, 4, 6])('never passes a server that keeps dropping out, %i s into its turn', async (start) => {
  const poolAt = (now) => ({ a: '2', b: '2', c: '2', 'web-04': (now + start) % 8 < 5 && '2' });
  const report = await waitFor(poolAt, { expected: 4, contains: 'x-version: 2', wait: '24s', count: 16 });
  expect([report.passed, report.wait.unsteady, findVerdict(report).kind === 'same']).toEqual([
    false,
    ['web-04'],
    false,
  ]);
  expect(formatReport(report).split('\n')[0]).toContain('web-04 kept dropping out');
});

test('adds up its rounds on 120 servers that are picked at random', async () => {
  const dice = createDice(0);
  const report = await waitFor(() => ({ [`web-${dice.below(120)}`]: '2' }), { expected: 120, wait: '60s' });
  expect([report.passed, report.compared.length]).toEqual([true, 120]);
});

test('gives the last whole report at the time limit, for a farm that agrees on the old build', async () => {
  expect(await waitFor(() => ({ 'web-01': '1', 'web-02': '1' }), { contains: '7.2.0', wait: '6s' })).toMatchObject({
    ...{ passed: false, state: 'done', seconds: 6, without: ['web-01', 'web-02'] },
    wait: { end: 'time-limit', rounds: 2 },
  });
});

test('says that agreement alone may be the old build', async () => {
  const { passed, lines } = await waitFor(() => ({ 'web-01': '1', 'web-02': '1' }));
  expect({ passed, lines }).toEqual({
    passed: true,
    lines: [expect.stringContaining('as they would on the old build')],
  });
});

test('never passes what it could not compare', async () => {
  expect((await waitFor(() => 403, { wait: '8s' })).passed).toBe(false);
  expect((await waitFor(() => ({ 'web-01': '1' }), { wait: '8s' })).passed).toBe(false);
  expect((await waitFor(() => ({ 'web-01': '1' }), { wait: '8s', expected: 1 })).passed).toBe(true);
});

test('reads durations, and refuses one without a unit', () => {
  expect(['90s', '5m', '1h30m', '1.5m', 2000].map(parseWait)).toEqual([90_000, 300_000, 5_400_000, 90_000, 2000]);
  for (const bad of ['', '5', '0s', '5 m', '1..2s', '5ms', '-1s', '99h', NaN, 60])
    expect(() => parseWait(bad)).toThrow('90s or 5m');
});
