import { once } from 'node:events';
import { get } from 'node:http';
import { describe, expect, test } from 'vitest';
import { findVerdict, foundFault, readOrigin, surveyFarm } from '../../../src/index.js';
import * as node from '../../../src/node.js';
import { named, serve, serveNothing } from '../cli/survey/servers.js';

describe('readOrigin', () => {
  const stated = { name: 'zürich-1', from: 'header', source: 'X-ResponseOrigin', byRule: false };

  test('reads a fetch Response without using its body, and Node’s own response', async () => {
    const { url } = await serve(named(Buffer.from('zürich-1').toString('latin1'), Buffer.from('The page')));
    const response = await fetch(url);
    expect(readOrigin(response)).toEqual({ server: stated, hops: [] });
    expect(await response.text()).toBe('The page');

    const [incoming] = await once(get(url), 'response');
    expect(readOrigin(incoming.resume()).server).toEqual(stated);
  });

  test.each([
    [{ 'x-responseorigin': 'zürich-1', age: 0, missing: undefined }],
    [new Map([['X-ResponseOrigin', 'zürich-1']])],
    [[{ name: 'X-ResponseOrigin', value: 'zürich-1' }]],
  ])('takes headers in form %#', (headers) => {
    expect(readOrigin({ headers }).server).toEqual(stated);
  });

  test('reads cookies, rules, hops and caches, and says when a name is not sure', () => {
    const cookies = [
      ['Set-Cookie', 'sid=secret; Expires=Wed, 01 Jan 2098 00:00:00 GMT'],
      ['Set-Cookie', 'SERVERID=web-2; Path=/'],
    ];
    expect(readOrigin(new Response('', { headers: cookies })).server).toMatchObject({ name: 'web-2', from: 'cookie' });

    const headers = { 'X-Box': 'b7', Via: '1.1 varnish', Age: '12' };
    expect(readOrigin({ headers }).server).toBeUndefined();
    expect(readOrigin({ headers }, { rules: [{ from: 'header', name: 'X-Box' }] })).toMatchObject({
      server: { name: 'b7', byRule: true },
      replayed: {},
      hops: [{ name: 'varnish' }],
    });
    expect(readOrigin({ headers: { 'X-Backend': 'vdir' } })).toEqual({
      server: expect.objectContaining({ name: 'vdir', unconfirmed: 'oneValue' }),
      hops: [],
    });
  });

  test('refuses a response whose headers it cannot read, and does not call it nameless', () => {
    expect(() => readOrigin({ headers: () => ({}) })).toThrow('headersArray()');
  });
});

describe('surveyFarm', () => {
  test('surveys an application in the same process, and reports no cookie', async () => {
    let turn = 0;
    const app = (_url, { headers }) => {
      const name = headers.Cookie?.slice(-5) ?? `web-${(turn++ % 3) + 1}`;
      const sent = { 'X-ResponseOrigin': name, 'X-Build': name === 'web-3' ? '41' : '42' };
      return new Response('The page', { headers: { ...sent, 'Set-Cookie': `SERVERID=pin-${name}` } });
    };
    const reports = [];
    const onProgress = (progress) => reports.push(progress);
    const report = await surveyFarm({ url: 'https://shop.test/', count: 12, sticky: true, fetch: app, onProgress });
    expect([findVerdict(report), foundFault(report)]).toEqual([{ kind: 'odd', servers: ['web-3'] }, true]);
    expect(report.affinity).toMatchObject({ cookie: 'SERVERID', strayed: 0 });
    expect(reports.length).toBeGreaterThan(11);
    expect(JSON.stringify([report, reports])).not.toContain('pin-');
  });
});

test('the survey over fetch opens a connection for each request, and follows no redirect', async () => {
  const sockets = new Set();
  const { url } = await serve(({ socket }, response) => {
    sockets.add(socket);
    response.writeHead(302, { Location: '/next' }).end();
  });
  expect((await surveyFarm({ url: new URL(url), count: 12 })).unnamed.statuses).toEqual({ 302: 12 });
  expect(sockets.size).toBe(12);
});

test('the survey over fetch gives the cause of a failure, and refuses what only Node can do', async () => {
  const dead = await serveNothing();
  expect(await surveyFarm({ url: `http://${dead}/`, count: 1 })).toMatchObject({
    state: 'unreachable',
    unnamed: { errors: [{ cause: expect.stringMatching(/ECONNRESET|EPIPE|closed/) }] },
  });
  for (const options of [{ url: `http://me:pw@${dead}/` }, { headers: { A: 'b' } }, { addresses: [dead] }]) {
    await expect(surveyFarm({ url: `http://${dead}/`, ...options })).rejects.toThrow('response-origin/node');
  }
});

test.each([[{ 'X-A': '1', Accept: null }], [new Headers({ 'X-A': '1' })]])(
  'the survey of response-origin/node takes headers in form %#',
  async (headers) => {
    const { url, seen } = await serve(named('web-1'));
    const report = await node.surveyFarm({ url, count: 1, headers });
    expect(seen[0].headers['x-a']).toBe('1');
    expect(node.formatReport(report)).toMatch(/^web-1 +1 +100%/m);
  },
);
