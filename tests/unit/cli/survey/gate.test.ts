import { readFileSync } from 'node:fs';
import { SaxesParser } from 'saxes';
import { expect, onTestFinished, test, vi } from 'vitest';
import { showProgress } from '../../../../src/cli/survey/show-progress.js';
import { surveyFarm } from '../../../../src/library/survey-with-fetch.js';
import { resolveFrom, serve, serveFarm, serveNothing, survey, writeTemporary } from './servers.js';

function readJunit(file) {
  const tags = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => tags.push({ tag: name, ...attributes }));
  parser.write(readFileSync(file, 'utf8')).close();
  return tags.filter(({ tag }) => tag !== 'system-out');
}

/** Calls what the command listens to SIGINT with. The real signal would reach the test runner too. */
function pressCtrlC() {
  process.rawListeners('SIGINT').at(-1)();
}

test('surveys several pages, with a line of JSON and a JUnit test for each', async () => {
  const { url } = await serveFarm((name, request) => {
    if (request.url === '/private') return { status: 403 };
    return request.url.startsWith('/stale') && name === 'web-2' ? { body: '<p>Old & \x01\uFFFF]]></p>' } : {};
  });
  const urls = [url, `${url}stale?a&b`, `${url}private`, `http://${await serveNothing()}/`];
  const file = `${writeTemporary('other', '')}.new/junit.xml`;
  const { status, output, errors } = await survey(...urls, '--junit', file);
  expect({ status, first: output.split('\n')[0] }).toEqual({ status: 2, first: '2 of 4 pages did not pass.' });
  expect(errors).toContain(`${urls[3]}: unreachable`);
  expect(readJunit(file)).toMatchObject([
    { tag: 'testsuites' },
    { tag: 'testsuite', tests: '4', failures: '1', errors: '1', skipped: '1' },
    { name: urls[0] },
    { name: urls[1] },
    { tag: 'failure', message: expect.stringContaining('web-2') },
    { name: urls[2] },
    { tag: 'skipped' },
    { name: urls[3] },
    { tag: 'error' },
  ]);

  const json = await survey(urls[0], urls[2], '--json', '--expect=3');
  expect(json.status).toBe(1);
  expect(json.reports).toMatchObject([
    { url, passed: true },
    { url: urls[2], passed: false },
  ]);
});

test('waits until every page passes, and prints only the last reports as JSON', async () => {
  let staleAnswers = 5;
  const { url } = await serveFarm((name, request) =>
    request.url === '/b' && name === 'web-3' && staleAnswers-- > 0 ? { status: 502 } : {},
  );
  const { status, reports, errors } = await survey(`${url}a`, `${url}b`, '--wait=1m', '--contains=The page', '--json');
  expect(status).toBe(0);
  expect(reports).toMatchObject(Array(2).fill({ passed: true, wait: { end: 'passed' } }));
  expect(errors.replace(/^\d:\d\d {2}/gm, '').replaceAll(url, '/')).toBe(
    '/a: 3 of 3 on The page\n/b: requests fail on web-3 (502)\n/b: 3 of 3 on The page\n',
  );
});

test('Ctrl-C ends a stalled survey with a report and a failure', async () => {
  const { url } = await serve((_request, response, turn) => {
    if (turn < 12) response.writeHead(200, { 'X-ResponseOrigin': `web-${turn % 2}` }).end();
    if (turn === 14) pressCtrlC();
  });
  const listeners = process.listenerCount('SIGINT');
  const { status, headline, output } = await survey(url);
  expect({ status, headline }).toEqual({ status: 1, headline: 'The survey was stopped before its end.' });
  expect(output).toMatch(/^web-1 /m);
  expect(process.listenerCount('SIGINT')).toBe(listeners);
});

test('Ctrl-C during a wait prints the last whole report', async () => {
  let asked = 0;
  const { url } = await serveFarm((name) => {
    if (++asked === 20) pressCtrlC();
    return { headers: { 'X-Version': name === 'web-3' ? '7.1.0' : '7.2.0' } };
  });
  const { status, headline, output } = await survey(url, '--wait=5m', '--count=18');
  expect(status).toBe(1);
  expect(headline).toMatch(/^Stopped waiting after \d:\d\d: 2 of 3 on 7\.2\.0; waiting for web-3\.$/);
  expect(output).toContain('Difference in x-version');
});

test('breaks the silence of a stalled survey in a log', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const lines = [];
  const progress = showProgress({ write: (line) => lines.push(line) });
  vi.advanceTimersByTime(10_000);
  progress.update({ completed: 4, requested: 30, servers: [], unnamed: { errors: [{ cause: 'timeout', count: 4 }] } });
  vi.advanceTimersByTime(5000);
  progress.clear();
  vi.advanceTimersByTime(60_000);
  expect(lines).toEqual([
    '0:05  Waiting for the first answer\n',
    '0:15  Surveying: 4 of 30 requests, 0 servers so far, 4 timed out\n',
  ]);
});

test.each([
  ['a pattern', { header: 'X-Placement', pattern: 'pod=(\\w+)' }, (id) => ({ 'X-Placement': `zone=a pod=${id}` })],
  ['a cookie', { cookie: 'box' }, (id) => ({ 'Set-Cookie': `box=${id}` })],
])('takes %s and an alias from exported settings, in the command and the library', async (_title, rule, headersOf) => {
  const { url } = await serveFarm((name) => ({
    headers: { 'X-ResponseOrigin': undefined, ...headersOf(`p${name.at(-1)}`) },
  }));
  const settings = {
    version: 2,
    rules: [
      { site: 'other.test', header: 'Content-Type' },
      { site: '127.0.0.1', ...rule },
    ],
    servers: [{ site: '127.0.0.1', name: 'p3', alias: 'Canary' }],
  };
  const file = writeTemporary('team.json', JSON.stringify(settings));
  const { report } = await survey(url, '--settings', file, '--json', '--count=3');
  for (const { servers } of [report, await surveyFarm({ url, settings, count: 3 })]) {
    expect(servers.map(({ name }) => name).sort()).toEqual(['Canary', 'p1', 'p2']);
  }
});

test('sends credentials and the given address for the page’s own files only', async () => {
  resolveFrom({ 'static.shop.test': ['127.0.0.1'] });
  const other = await serve();
  const page = `<script src="/app.js"></script><script src="http://static.shop.test:${other.port}/lib.js"></script>`;
  const farm = await serveFarm((_name, { url }) =>
    url === '/app.js' ? { headers: { 'Content-Type': 'text/javascript' }, body: 'run()' } : { body: page },
  );
  const flags = ['--assets', '--address', farm.address, '-H', 'X-Api-Key: k3y-0f-the-sh0p', '-H', 'User-Agent: gate'];
  expect((await survey('http://me:Vb81pw@www.shop.test/', ...flags)).status).toBe(0);
  expect(farm.seen.find(({ url }) => url === '/app.js').headers).toMatchObject({
    authorization: `Basic ${btoa('me:Vb81pw')}`,
    'x-api-key': 'k3y-0f-the-sh0p',
  });
  expect(Object.keys(other.seen[0].headers).sort()).toEqual([
    'accept',
    'accept-encoding',
    'connection',
    'host',
    'user-agent',
  ]);
  expect(other.seen[0].headers['user-agent']).toBe('gate');
});

test.each([
  [['--contains', ''], '--contains was given an empty text'],
  [['--ignore', '(', '--wait=1m'], 'ignore'],
  [['--wait', '300'], 'such as 90s or 5m'],
  [['--junit', import.meta.dirname], 'cannot be written'],
  [['--settings', import.meta.filename], 'gate.test.ts:1: not valid JSON'],
])('refuses %j before any request', async (flags, message) => {
  const { url, seen } = await serve();
  expect(await survey(url, ...flags)).toMatchObject({ status: 2, errors: expect.stringContaining(message) });
  expect(seen).toEqual([]);
});
