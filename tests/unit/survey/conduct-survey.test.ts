import { describe, expect, it, vi } from 'vitest';
import { codes, nextId, sleep, surveyFake, useFakeClock } from './fake-farm.js';

useFakeClock();

const never = () => new Promise(() => undefined);

it('tallies each server, and the failures that name none', async () => {
  const report = await surveyFake(
    async ({ name, index }) => {
      await sleep(index === 0 ? 90 : 10);
      if (index === 5) throw new Error('reset');
      if (name === 'c') return { status: 503, headers: { 'X-ResponseOrigin': undefined } };
      return { status: index === 1 ? 500 : 200 };
    },
    { names: ['a', 'b', 'c'], count: 12 },
  );
  expect(report).toMatchObject({
    state: 'done',
    completed: 12,
    servers: [
      { name: 'a', count: 4, share: 1 / 3, medianMs: 10, slowestMs: 90, statuses: { 200: 4 }, failures: 0 },
      { name: 'b', statuses: { 200: 3, 500: 1 }, failures: 1 },
    ],
    unnamed: { count: 4, statuses: { 503: 3 }, failures: 4, errors: [{ cause: 'reset', count: 1 }] },
  });
});

it('makes 30 requests, four at a time, and reports each', async () => {
  let open = 0;
  let most = 0;
  const progress = [];
  const answer = async () => {
    most = Math.max(most, ++open);
    await sleep(5);
    open--;
  };
  const { requests } = await surveyFake(answer, {
    onProgress: (report) => progress.push([report.state, report.completed]),
  });
  expect({ requests, most }).toEqual({ requests: 30, most: 4 });
  expect(progress).toEqual(Array.from({ length: 30 }, (_, index) => ['running', index + 1]));
});

it.each([0, 501, 1.5, NaN])('refuses a count of %d', async (count) => {
  await expect(surveyFake(() => ({}), { count })).rejects.toThrow('from 1 to 500');
});

it('stops on 429', async () => {
  const report = await surveyFake(({ index }) => ({ status: index >= 3 ? 429 : 200 }));
  expect(report).toMatchObject({ state: 'rate-limited', requests: 4, differences: [] });
  expect(codes(report)).toContain('rate-limited');
});

it('gives up after one time limit when nothing answers', async () => {
  expect(await surveyFake(never)).toMatchObject({
    state: 'unreachable',
    requests: 4,
    unnamed: { slowestMs: 10_000, errors: [{ cause: 'timeout', count: 4 }] },
  });
});

it('counts a body that stalls against its server, and hangs up', async () => {
  const cancel = vi.fn();
  const { servers } = await surveyFake(({ index }) => (index === 1 ? { body: new ReadableStream({ cancel }) } : {}));
  expect(servers[1]).toMatchObject({ count: 10, failures: 1, errors: [{ cause: 'timeout', count: 1 }] });
  expect(cancel).toHaveBeenCalledOnce();
});

it('reads only the start of an endless body', async () => {
  const body = new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(300_000)) });
  expect(codes(await surveyFake(() => ({ body }), { count: 1 }))).toContain('body-capped');
});

it('keeps what it has on Cancel, and takes no aborted request for a failure', async () => {
  const controller = new AbortController();
  const signals = [];
  setTimeout(() => controller.abort(), 500);
  const answer = ({ index, signal }) => (index < 6 ? {} : signals.push(signal) && never());
  const report = await surveyFake(answer, { signal: controller.signal });
  expect(report).toMatchObject({ state: 'cancelled', completed: 6, requests: 10 });
  expect(report.unnamed).toBeUndefined();
  expect(signals.map(({ aborted }) => aborted)).toEqual([true, true, true, true]);
});

it.each([
  [[], () => ({})],
  [['one-server'], () => ({ headers: { 'X-ResponseOrigin': 'a' } })],
  [['no-names'], () => ({ headers: { 'X-ResponseOrigin': undefined } })],
  [['all-cached', 'one-server'], () => ({ headers: { Age: 3, 'X-ResponseOrigin': 'a' } })],
  [['some-cached'], ({ index }) => ({ headers: { Age: index === 4 ? 3 : 0 } })],
  [['some-cached', 'one-server'], ({ index }) => ({ headers: { Age: index, 'X-ResponseOrigin': 'a' } })],
  [['redirected'], () => ({ status: 302, body: null })],
  [['refused'], () => ({ status: 401 })],
  [['body-varies'], () => ({ body: nextId() })],
])('states the limits %j', async (expected, answer) => expect(codes(await surveyFake(answer))).toEqual(expected));

describe('pins', () => {
  const survey = (cookieOf, more = {}) =>
    surveyFake((request) => ({ headers: { 'Set-Cookie': `${cookieOf(request)}; Path=/; HttpOnly`, ...more } }));

  it.each([
    ['SERVERID', ({ name }) => `s${name.at(-1)}`, 's1'],
    ['AWSALB', ({ index }) => `v${index}`, expect.stringMatching(/^v2[147]$/)],
    ['unheard_of', ({ name }) => `x${name.at(-1)}`, 'x1'],
  ])('come from %s', async (name, valueOf, value) => {
    const report = await survey((request) => `visit=${nextId()}\n${name}=${valueOf(request)}`);
    expect(report.pins[0].cookies).toMatchObject([{ name, value, attributes: { path: '/', httpOnly: true } }]);
    expect(JSON.stringify(report)).not.toContain('visit');
  });

  it.each([
    ['a session', ({ name }) => `JSESSIONID=SECRET.${name}`],
    ['a steady session', ({ name }) => `PHPSESSID=SECRET${name}`],
    ['a value new each time', () => `id=SECRET${nextId()}`],
    ['a value that servers share', () => 'lang=SECRET'],
    ['another tier’s cookie', () => 'SERVERID=SECRET'],
    ['a deletion', ({ name }) => `lb=SECRET${name}; Max-Age=0`],
    ['a cache’s replay', ({ name }) => `SERVERID=SECRET${name}`, { Age: 9 }],
  ])('never come from %s', async (_title, cookieOf, more) => {
    const report = await survey(cookieOf, more);
    expect([report.servers.length, report.pins]).toEqual([3, undefined]);
    expect(JSON.stringify(report)).not.toContain('SECRET');
  });
});
