import { expect, onTestFinished, test, vi } from 'vitest';
import { nextId } from '../../survey/fake-farm.js';
import { named, serve, serveFarm, survey } from './servers.js';

const nameless = { 'X-ResponseOrigin': undefined };
const pageWith = (script) => `<h1>Shop</h1><script nonce="${nextId()}" src="/${script}"></script><p>Welcome</p>`;

async function surveyOf(answer, ...args) {
  return survey((await serveFarm(answer)).url, '--count=18', ...args);
}

test('quotes what differs in a page with a nonce, once for the servers that agree', async () => {
  const { status, headline, output } = await surveyOf((name) => ({
    body: pageWith(name === 'web-2' ? 'app.0be3d512.js' : 'app.4f2a91c7.js'),
  }));
  expect({ status, headline }).toEqual({ status: 1, headline: 'Odd one out: web-2. The servers differ in body.' });
  expect(output).toMatch(
    /Difference in body\n {2}web-1, web-3\n {4}.*app\.4f2a91c7\.js.*\n {2}web-2 {2}← odd one out\n {4}.*app\.0be3d512\.js/,
  );
});

test.each([
  [
    'a sign-in redirect',
    { status: 302, headers: { Location: '/login?next=/' } },
    /sign-in page \(.*\/login\).*-H 'Cookie/,
  ],
  ['another redirect', { status: 301, headers: { Location: '/en/' } }, /does not follow\. Survey \S*\/en\/ instead/],
  [
    'a 401',
    { status: 401, headers: { 'WWW-Authenticate': 'Basic realm="x"' } },
    /^(?!.*ookie).*401.*USER:PASSWORD@.*Authorization/,
  ],
  ['a 403', { status: 403 }, /403.*sign-in.*-H 'Cookie/],
  ['a 404', { status: 404 }, /404.*Check the address/],
  ['a 400', { status: 400 }, /400.*-H/],
  [
    'a challenge',
    { status: 403, headers: { 'cf-mitigated': 'challenge' } },
    /^(?!.*ookie).*bot challenge \(Cloudflare\).*--address/,
  ],
  ['a 429', { status: 429 }, /429.*Add --wait/],
  [
    'a cache',
    { headers: { Age: '30', 'X-Cache': 'HIT', 'X-ResponseOrigin': 'web-1' } },
    /cache replayed every answer.*not cached/,
  ],
  ['one server', { headers: { 'X-ResponseOrigin': 'web-1' } }, /Only one server.*balancer's own.*--address/],
])('leads with %s and what to do next', async (_title, answer, advice) => {
  const { status, headline, output } = await surveyOf(() => answer);
  expect(status).toBe(0);
  expect(headline).toMatch(/^The page was not compared\. /);
  expect(headline).toMatch(advice);
  expect(output).not.toContain('No differences');
  expect(output.split(headline.slice(27))).toHaveLength(2);
  expect((await surveyOf(() => answer, '--expect=3')).status).toBe(1);
});

test('says when the page that it compared is a sign-in form', async () => {
  const { headline } = await surveyOf(() => ({
    body: '<form><input name="u"><input type="password" name="p"></form>',
  }));
  expect(headline).toMatch(/^Only a sign-in form was compared.*-H 'Cookie/);
});

test('marks a name that may be a pool’s', async () => {
  const { output } = await surveyOf(() => ({ headers: { ...nameless, 'X-Backend': 'vdir' } }));
  expect(output).toMatch(/^vdir \(unconfirmed\) +18 /m);
});

test('says at the top that the page was not compared, or that requests failed, also when a header differs', async () => {
  const topOf = ({ output }) => output.split('\n\n')[0].split('\n');
  const odd = 'Odd one out: web-2. The servers differ in x-build.';
  const build = (name) => ({ 'X-Build': name === 'web-2' ? '41' : '42' });
  const redirected = await surveyOf((name) => ({ status: 302, headers: { ...build(name), Location: '/login' } }));
  expect(topOf(redirected)).toEqual([odd, expect.stringMatching(/^The page was not compared\..*sign-in page/)]);

  let turn = 0;
  const failing = await surveyOf((name) => ({ status: turn++ === 0 ? 500 : 200, headers: build(name) }));
  expect(topOf(failing)).toEqual([odd, '1 of 18 requests failed, on web-1.']);
});

test('--expect wants exactly that many servers', async () => {
  expect(await surveyOf(undefined, '--expect=3')).toMatchObject({
    status: 0,
    headline: 'No differences found among 3 servers.',
  });
  const found = 'and 3 (web-1, web-2, web-3) gave the page and could be compared.';
  expect(await surveyOf(undefined, '--expect=4')).toMatchObject({
    status: 1,
    headline: `Expected 4 servers, ${found}`,
  });
  expect(await surveyOf(undefined, '--expect=2', '--json')).toMatchObject({
    status: 1,
    errors: `Expected 2 servers, ${found}\n`,
    report: { compared: ['web-1', 'web-2', 'web-3'] },
  });
  expect((await survey((await serve(named('web-1'))).url, '--count=4', '--expect=1')).status).toBe(0);
  expect(await surveyOf(undefined, '--expect=0')).toMatchObject({
    status: 2,
    errors: expect.stringContaining('--expect must be'),
  });
});

test('leads with the server that fails, lacks the file, or alone knows the session', async () => {
  let turn = 0;
  const failing = await surveyOf((name) => name === 'web-3' && turn++ === 0 && { status: 500 });
  expect(failing).toMatchObject({ status: 1, headline: '1 of 18 requests failed, on web-3.' });
  const lacking = await surveyOf((name) => name === 'web-3' && { status: 404 });
  expect(lacking).toMatchObject({ status: 1, headline: 'web-3 lacks this file, which the other servers have.' });
  const session = await surveyOf(
    (name) => name !== 'web-1' && { status: 302, headers: { Location: '/login' } },
    '-H',
    'Cookie: sid=abc',
  );
  expect(session).toMatchObject({ status: 1, headline: expect.stringContaining('Only web-1 knows this session') });
});

test('proposes a header that looks like a name, and groups a nameless farm by its cookie', async () => {
  const proposed = await surveyOf((name) => ({ headers: { ...nameless, 'X-Shop-Box': name } }));
  expect(proposed).toMatchObject({ status: 0, headline: expect.stringMatching(/Try --header x-shop-box/i) });
  expect(proposed.output).toMatch(/x-shop-box looks like a server’s name \(web-1, web-2, web-3\)/i);

  const grouped = await surveyOf((name) => ({ headers: { ...nameless, 'Set-Cookie': `lb=${btoa(name.repeat(4))}` } }));
  expect(grouped).toMatchObject({ status: 0, headline: 'No differences found among 3 servers.' });
  expect(grouped.output).toContain('told apart by their lb cookie');
  expect(grouped.output).not.toContain(btoa('web-1'.repeat(4)));
});

test('reports a wrong clock, and points out a slow server without failing', async () => {
  // The servers go by the survey's clock, on which its pause has passed.
  const dateOn = (name) => new Date(performance.timeOrigin + performance.now() + (name === 'web-2' ? 600_000 : 0));
  const clock = await surveyOf((name) => ({ headers: { Date: dateOn(name).toUTCString() } }));
  expect(clock).toMatchObject({ status: 1, headline: 'Odd one out: web-2. The servers differ in clock.' });
  expect(clock.output).toMatch(/^ {2}web-2 {2}\+\d+ \w+.* {2}← odd one out$/m);

  const slow = await surveyOf((name) => name === 'web-3' && { delay: 700 }, '--count=12');
  expect(slow.status).toBe(0);
  expect(slow.output).toMatch(/^web-3 is slower: its median is \d+ ms, against at most \d+ ms\.$/m);
});

test('--sticky says whether affinity holds, and where requests strayed to', async () => {
  const balance =
    (lost) =>
    (turn, { headers }) => {
      const asked = /SERVERID=([\w-]+)/.exec(headers.cookie ?? '')?.[1];
      const name = asked === lost ? 'web-1' : (asked ?? turn);
      return { headers: { 'X-ResponseOrigin': name, 'Set-Cookie': asked ? undefined : `SERVERID=${name}; Path=/` } };
    };
  const holds = await surveyOf(balance('none'), '--sticky');
  expect(holds.status).toBe(0);
  expect(holds.output).toMatch(/^Affinity holds: none of \d+ requests with the SERVERID cookie strayed/m);

  const broken = await surveyOf(balance('web-3'), '--sticky');
  expect(broken).toMatchObject({
    status: 1,
    headline: expect.stringMatching(/^Affinity is broken: \d+ of \d+ requests/),
  });
  expect(broken.output).toMatch(/^\d+ requests for web-3 went to web-1\.$/m);
  const { affinity } = (await surveyOf(balance('web-3'), '--sticky', '--json')).report;
  expect(affinity).toMatchObject({ cookie: 'SERVERID', strayed: affinity.sent / 3 });

  expect((await surveyOf(undefined, '--sticky')).output).toContain('Affinity was not tested');
});

test('shows progress on a terminal only, and wipes it before the report or an error', async () => {
  const { isTTY } = process.stderr;
  vi.stubEnv('TERM', 'xterm');
  onTestFinished(() => {
    process.stderr.isTTY = isTTY;
    vi.unstubAllEnvs();
  });
  const wipe = '\r\x1b[K';

  process.stderr.isTTY = false;
  expect((await surveyOf()).errors).toBe('');
  process.stderr.isTTY = true;
  const { errors, report } = await surveyOf(undefined, '--json');
  expect(errors.split(wipe).slice(-2)).toEqual(['Surveying: 18 of 18 requests, 3 servers so far', '']);
  expect(report.completed).toBe(18);
  const { url } = await serve((request) => request.destroy());
  expect((await survey(url)).errors.split(wipe).at(-1)).toBe(`${url}: unreachable: socket hang up\n`);
});
