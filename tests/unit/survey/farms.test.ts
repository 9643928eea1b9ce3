import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { findVerdict, foundFault } from '../../../src/survey/find-verdict.js';
import { md5 } from './dynamic-pages.js';
import { codes, sleep, surveyFake, useFakeClock } from './fake-farm.js';

useFakeClock();

const names = ['web-1', 'web-2', 'web-3'];
const nameless = (headers = {}) => ({ 'X-ResponseOrigin': undefined, ...headers });
const namesIn = ({ servers }) => servers.map(({ name }) => name);
const oddOnes = ({ differences }) => differences.map(({ field, odd }) => [field, odd]);
const page = (name) => `${randomUUID()} is ${name === 'web-2' ? 'old' : 'new'}`;

describe('a farm without names', () => {
  it('is grouped by address', async () => {
    const report = await surveyFake(({ name }) => ({
      headers: nameless(),
      address: `10.0.0.${name.at(-1)}`,
      body: page(name),
    }));
    expect(report).toMatchObject({ groupedBy: 'address', limits: [{ code: 'no-names' }] });
    expect(oddOnes(report)).toEqual([['body', ['10.0.0.2']]]);
  });

  it('is grouped by a steady cookie, of which a long value is not shown', async () => {
    const survey = (valueOf) =>
      surveyFake(({ name }) => ({
        headers: nameless({ 'Set-Cookie': `visit=${randomUUID()}\nlb=${valueOf(name)}` }),
        address: '10.0.0.1',
        body: page(name),
      }));
    const report = await survey((name) => `s${name.at(-1)}`);
    expect(report).toMatchObject({ groupedBy: 'cookie', groupingCookie: 'lb' });
    expect(oddOnes(report)).toEqual([['body', ['lb=s2']]]);
    expect(namesIn(await survey((name) => md5('same start') + name))).toEqual(
      Array(3).fill(expect.stringMatching(/^lb=#[\da-f]{8}$/)),
    );
  });

  it.each([
    ['an id', () => `id=${randomUUID()}`],
    ['the time', () => `seen=${Math.floor(Date.now() / 1000)}`],
    ['one value', () => 'lb=s1'],
    ['an experiment', ({ index }) => `abTest=${index % 2}`],
  ])('is not grouped by a cookie with %s', async (_title, cookieOf) => {
    const report = await surveyFake((request) => ({
      headers: nameless({ 'Set-Cookie': cookieOf(request) }),
      address: '10.0.0.1',
    }));
    expect(report.servers).toEqual([]);
    expect(findVerdict(report)).toEqual({ kind: 'obstacle', limit: { code: 'no-names' } });
  });

  it('proposes a header that looks like a name', async () => {
    const report = await surveyFake(({ name }) => ({ headers: nameless({ 'X-Box': name, 'X-Ref': randomUUID() }) }));
    expect(report).toMatchObject({ servers: [], candidates: [{ header: 'X-Box', values: names }] });
  });

  it('does not report that header, or its value in the page, as a difference', async () => {
    const answer = ({ name }) => ({
      headers: nameless({ 'X-Box': name }),
      address: `10.0.0.${name.at(-1)}`,
      body: `I am ${name}`,
    });
    const report = await surveyFake(answer, { names: names.slice(1) });
    expect(report).toMatchObject({
      differences: [],
      candidates: [{ header: 'X-Box' }],
      compared: ['10.0.0.2', '10.0.0.3'],
    });
  });

  it('still reports a name-like value that all but one server share', async () => {
    const report = await surveyFake(({ name }) => ({ headers: { 'X-Stack': name === 'web-2' ? 'blue1' : 'green1' } }));
    expect(report.candidates).toBeUndefined();
    expect(oddOnes(report)).toEqual([['x-stack', ['web-2']]]);
  });
});

describe('a name that may be a pool’s', () => {
  it('is confirmed by a second value', async () => {
    const report = await surveyFake(({ name }) => ({ headers: nameless({ 'X-Backend': name }) }), {
      names: ['ash', 'oak'],
    });
    expect(report.servers.map(({ name, unconfirmed }) => [name, unconfirmed])).toEqual([
      ['ash', undefined],
      ['oak', undefined],
    ]);
  });

  it('is marked while it is alone, and gives way to addresses', async () => {
    const headers = nameless({ 'X-Backend': 'vdir' });
    expect((await surveyFake(() => ({ headers }))).servers).toMatchObject([{ name: 'vdir', unconfirmed: true }]);
    expect(namesIn(await surveyFake(({ index }) => ({ headers, address: `10.0.0.${index % 2}` })))).toEqual([
      '10.0.0.0',
      '10.0.0.1',
    ]);
  });
});

describe('clocks', () => {
  const survey = (aheadMs, options) =>
    surveyFake(
      ({ name }) => ({ headers: { Date: new Date(Date.now() + aheadMs[name.at(-1) - 1]).toUTCString() } }),
      options,
    );

  it.each([
    [[0, 47_000, 0], '+47 s'],
    [[0, -6000, 0], '-6 s'],
    [[3_600_000, 0, 3_600_000], '-3600 s'],
  ])('that are %j ms ahead differ', async (aheadMs, value) => {
    const values = { 'web-1': '0 s', 'web-2': value, 'web-3': '0 s' };
    expect((await survey(aheadMs)).differences).toEqual([{ field: 'clock', values, odd: ['web-2'] }]);
  });

  it.each([[[0, 2000, -900]], [[90_000, 90_000, 91_000]], [[0, 3000, 6000]]])(
    'that are %j ms ahead agree',
    async (aheadMs) => {
      expect((await survey(aheadMs)).differences).toEqual([]);
    },
  );

  it('of two servers are measured from the one nearer to this machine’s', async () => {
    const { differences } = await survey([-60_000, 0], { names: names.slice(0, 2) });
    expect(differences).toEqual([{ field: 'clock', values: { 'web-1': '-60 s', 'web-2': '0 s' }, odd: [] }]);
  });

  it('are not judged by a slow answer or a stored Date', async () => {
    const slowly = async ({ name }) => {
      const headers = { Date: new Date().toUTCString() };
      await sleep(name === 'web-2' ? 9000 : 5);
      return { headers };
    };
    expect((await surveyFake(slowly)).differences).toEqual([]);
    const stored = ({ name }) => ({ headers: { Date: new Date(1.69e12 + name.at(-1) * 60_000).toUTCString() } });
    expect((await surveyFake(stored)).differences).toEqual([]);
  });
});

it.each([
  [['web-2'], ({ name }) => (name === 'web-2' ? 400 : 30)],
  [[], ({ name }) => (name === 'web-2' ? 40 : 4)],
  [[], ({ name }) => (name === 'web-2' ? 1300 : 1000)],
  [[], ({ index }) => (index === 1 || index === 4 ? 5000 : 30)],
])('points out %j as slow, which is no fault', async (expected, msOf) => {
  const report = await surveyFake((request) => sleep(msOf(request)));
  expect(report.servers.filter(({ slow }) => slow).map(({ name }) => name)).toEqual(expected);
  expect(foundFault(report)).toBe(false);
});

describe('each address', () => {
  const addresses = ['10.0.0.1', '10.0.0.2', '10.0.0.3'];
  const own = (address) => ({ 'X-ResponseOrigin': `web-${address.at(-1)}` });

  it('has its failures under its own name, however many dead ones come first', async () => {
    const six = [...addresses, '10.0.0.4', '10.0.0.5', '10.0.0.6'];
    const answer = ({ address }) =>
      address < '10.0.0.5' ? Promise.reject(new Error('refused')) : { headers: own(address) };
    const report = await surveyFake(answer, { addresses: six });
    expect(findVerdict(report)).toEqual({ kind: 'failing', servers: six.slice(0, 4), failures: 20 });
    expect(report).toMatchObject({ compared: ['web-5', 'web-6'], limits: [] });
    expect(report.addresses.slice(3, 5)).toMatchObject([
      { address: '10.0.0.4', servers: [], errors: [{ cause: 'refused', count: 5 }] },
      { address: '10.0.0.5', servers: ['web-5'], count: 5, failures: 0 },
    ]);
  });

  it('is dropped once it has stayed silent', async () => {
    const answer = ({ address }) => (address === '10.0.0.2' ? new Promise(() => undefined) : { headers: own(address) });
    const report = await surveyFake(answer, { addresses, count: 90 });
    expect(report.completed).toBe(90);
    expect(report.addresses[1].failures).toBeLessThan(7);
  });

  it('has its certificate compared, also one that was refused', async () => {
    const answer = ({ address }) => {
      const certificate = {
        fingerprint: address === '10.0.0.2' ? 'AA:BB' : 'CC:DD',
        subject: 'example.com',
        expires: '2024-05-01T00:00:00Z',
      };
      if (address === '10.0.0.2') throw Object.assign(new Error('expired'), { certificate });
      return { headers: own(address), certificate };
    };
    const [usual, odd] = ['ccdd', 'aabb'].map((digest) => `example.com, until 2024-05-01, SHA-256 ${digest}`);
    expect((await surveyFake(answer, { addresses })).differences).toEqual([
      { field: 'certificate', values: { 'web-1': usual, '10.0.0.2': odd, 'web-3': usual }, odd: ['10.0.0.2'] },
    ]);
  });

  it('keeps its certificate where it is a balancer for several servers', async () => {
    const answer = ({ address }) => ({ certificate: { fingerprint: address } });
    const { differences } = await surveyFake(answer, { addresses: addresses.slice(1) });
    expect(differences.map(({ values }) => Object.keys(values))).toEqual([addresses.slice(1)]);
  });

  it('is one server with another of the same name, unless they answer differently', async () => {
    const survey = (stale) =>
      surveyFake(({ address }) => ({ headers: own(address), body: `${address === stale}` }), {
        addresses: [...addresses, '[::1]:1'],
      });
    expect(namesIn(await survey())).toEqual(names);
    expect(oddOnes(await survey('[::1]:1'))).toEqual([['body', ['web-1 at [::1]:1']]]);
  });
});

describe('the affinity test', () => {
  /** A balancer that sets `cookieOf(server)` unless the request has it, and honours it if `honours`. */
  function survey(cookieOf, { honours = () => true, headers = {} } = {}) {
    const answer = ({ name, cookie }) => {
      const wanted = names.find((server) => cookieOf(server) === `${cookie?.name}=${cookie?.value}`);
      const server = wanted && honours(wanted) ? wanted : name;
      return {
        headers: {
          'X-ResponseOrigin': server,
          'Set-Cookie': server === wanted ? undefined : cookieOf(server),
          ...headers,
        },
      };
    };
    return surveyFake(answer, { sticky: true });
  }

  describe.each([
    ['a known cookie', (server) => `SERVERID=${server}`, {}],
    ['a cookie that alone names the server', (server) => `SERVERID=${server}`, nameless()],
    ['an unknown cookie', (server) => `lb=${md5(server)}`, {}],
    ['an unknown cookie and no names', (server) => `lb=s${server.at(-1)}`, nameless()],
    ['a session with a route', (server) => `JSESSIONID=5ECE75ECE75ECE75ECE7.${server}`, {}],
  ])('with %s', (_title, cookieOf, headers) => {
    it('passes where each request comes back', async () => {
      const report = await survey(cookieOf, { headers });
      expect(report.affinity).toEqual({ cookie: cookieOf('web-1').split('=')[0], sent: 30, strayed: 0, strays: [] });
      expect(report).toMatchObject({ completed: 30, requests: 60 });
      expect(foundFault(report)).toBe(false);
      expect(JSON.stringify(report)).not.toContain('5ECE7');
    });

    it('reports the requests that strayed', async () => {
      const report = await survey(cookieOf, { headers, honours: (server) => server !== 'web-2' });
      const [first, second, third] = namesIn(report);
      expect(report.affinity).toMatchObject({ sent: 30, strayed: 6 });
      expect(new Set(report.affinity.strays)).toEqual(
        new Set([first, third].map((to) => ({ from: second, to, count: 3 }))),
      );
      expect(findVerdict(report).kind).toBe('strayed');
      expect(foundFault(report)).toBe(true);
    });
  });

  it('finds the balancer’s cookie beside one that the application sets', async () => {
    const answer = ({ name, cookie }) => {
      const server = cookie?.name === 'lb' ? names.find((one) => md5(one) === cookie.value) : name;
      return { headers: { 'X-ResponseOrigin': server, 'Set-Cookie': `madeby=${server}\nlb=${md5(server)}` } };
    };
    expect((await surveyFake(answer, { sticky: true })).affinity).toEqual({
      cookie: 'lb',
      sent: 30,
      strayed: 0,
      strays: [],
    });
  });

  it('shows two servers that were given the same cookie', async () => {
    const { affinity } = await survey((server) => `SERVERID=${server === 'web-3' ? 'web-1' : server}`);
    expect(affinity.strays).toEqual([{ from: 'web-3', to: 'web-1', count: 10 }]);
  });

  it('says that there is no cookie to test', async () => {
    expect(await surveyFake(() => ({}), { sticky: true })).toMatchObject({
      requests: 30,
      affinity: { cookie: null, sent: 0 },
    });
  });

  it('does not take a failed request for one that stayed', async () => {
    const answer = ({ name, cookie }) =>
      cookie?.value === 'web-2'
        ? Promise.reject(new Error('reset'))
        : { headers: nameless({ 'Set-Cookie': cookie ? undefined : `SERVERID=${name}` }) };
    expect((await surveyFake(answer, { sticky: true })).affinity).toMatchObject({
      sent: 20,
      strayed: 0,
      unanswered: 10,
    });
  });

  it('stops on a 429', async () => {
    const answer = ({ name, cookie }) => ({
      status: cookie ? 429 : 200,
      headers: { 'Set-Cookie': `SERVERID=${name}` },
    });
    const report = await surveyFake(answer, { sticky: true });
    expect(report.requests).toBe(34);
    expect(codes(report)).toEqual(['rate-limited']);
  });
});
