import { describe, expect, it } from 'vitest';
import { formatReport } from '../../../src/survey/gate/outcome.js';
import { formatSurvey } from '../../../src/survey/report/format-survey.js';
import { leadsToSignIn } from '../../../src/http/sign-in.js';
import { exitStatusOf, findVerdict } from '../../../src/survey/verdict.js';
import { farmOf, stale, survey } from './dynamic-farm.js';
import { changes, createDice, md5, page } from './dynamic-pages.js';
import { codes, nameless, namesIn, oddOnes, surveyFake, useFakeClock } from './fake-farm.js';

useFakeClock();

const exitOf = (report, demands?) => exitStatusOf({ ...report, demands: { ...report.demands, ...demands } });
const firstLine = (report, demands?) => formatReport(report, demands).split('\n')[0];
const from = (server, more = {}) => ({ headers: { 'X-ResponseOrigin': server }, ...more });

describe('a broken farm never passes', () => {
  it.each([
    ['404 nine times in ten', ({ old, index }) => ({ status: old && index > 1 ? 404 : 200 })],
    ['404 once', ({ index }) => ({ status: index === 16 ? 404 : 200 })],
    ['a redirect now and then', ({ old, index }) => ({ status: old && index % 2 ? 302 : 200 })],
    ['a steady gauge', ({ old }) => `{"openConnections":${old ? 7 : 4}}`],
    ['a limit in a header', ({ old }) => ({ headers: { 'X-RateLimit-Limit': old ? 10 : 100 } })],
    [
      'a deploy of the day before',
      ({ old }) => ({ headers: { 'X-Deployed-At': `2024-01-0${old ? 1 : 2}T10:00:00Z` } }),
    ],
    ['a build of a minute before', ({ old }) => ({ headers: { 'X-Build-Time': `2024-01-01T10:0${old ? 1 : 2}:00Z` } })],
    ['another database', ({ old }) => ({ headers: { 'X-DB-Host': old ? 'db1' : 'db2' } })],
    ['an old script by turns', ({ old, index }) => page(`<script src="/app.${old && index % 6 < 3 ? 1 : 2}.js">`)],
    [
      'an old page behind a miss with an age',
      ({ old }) => ({ body: `${old}`, headers: { 'Cache-Status': 'Edge; fwd=miss', Age: 1 } }),
    ],
  ])('with %s on one server', async (_title, answer) => {
    const report = await survey(answer);
    expect([exitOf(report), oddOnes(report).map(([, odd]) => odd)]).toEqual([1, [['web-2']]]);
  });

  it('where every server refuses some requests', async () => {
    const report = await survey(({ index }) => ({ status: index % 2 ? 404 : 200 }));
    expect([exitOf(report), firstLine(report)]).toEqual([1, 'The same request gets 200 and 404 by turns.']);
  });

  it.each([{ status: 404 }, { body: 'old' }])('where a server without a name answers %j', async (odd) => {
    const report = await survey(({ old }) => (old ? { ...odd, headers: nameless() } : {}));
    expect([exitOf(report), report.differences[0].odd]).toEqual([1, ['(unnamed)']]);
  });

  it('in the middle of a deploy that changes only a word', async () => {
    const report = await survey(({ number, index }) =>
      page(number === 1 || (number === 3 && index > 9) ? 'new' : 'old'),
    );
    expect(exitOf(report)).toBe(1);
  });

  it('with a style sheet that each server has its own of', async () => {
    const answer = ({ number }) => ({ body: `a{top:${number}px}`, headers: { 'Content-Type': 'text/css' } });
    expect(findVerdict(await survey(answer))).toEqual({ kind: 'disagree' });
  });
});

describe('what each server has of its own passes, and is listed', () => {
  const started = (second) => `Up since 2024-01-01T10:00:0${second}Z`;
  it.each([
    ['body', 3, ({ number }) => page(started(number))],
    ['body', 3, ({ old }) => page(started(Number(old)))],
    ['body', 2, ({ number }) => page(started(number))],
    ['body', 8, ({ number }) => page(`worker ${number % 5}`)],
    ['body', 2, ({ number }) => page(`pid <!-- -->${number * 7919}<!-- -->`)],
    ['body', 2, ({ number }) => `{"lastConfigTime":"2024-01-01T10:00:0${number}Z"}`],
    ['x-deployed-at', 3, ({ old }) => ({ headers: { 'X-Deployed-At': `2024-01-01T10:00:0${Number(old)}Z` } })],
    ['x-boot', 3, ({ number }) => ({ headers: { 'X-Boot': number * 7919 } })],
  ])('in the %s of %i servers, case %#', async (field, size, answer) => {
    const report = await survey(answer, { size });
    expect([exitOf(report), report.minor?.map((minor) => minor.field)]).toEqual([0, [field]]);
  });

  it('without a key in full', async () => {
    const report = await survey(({ number }) => page(`<i data-k="${md5(number)}">`));
    expect(formatSurvey(report)).toContain(`no fault: a difference in body\n  web-1\n`);
    expect(JSON.stringify(report)).not.toContain(md5(1));
  });

  it.each([2, 3])('as does a header with the host name of each of %i', async (size) => {
    const report = await survey(({ number }) => ({ headers: { 'X-Deploy-Host': `ip-10-0-0-${number}.ec2` } }), {
      size,
    });
    expect(findVerdict(report).kind).toBe('same');
  });
});

describe('ignore', () => {
  const flagsIn = (report) => [...formatSurvey(report).matchAll(/--ignore '([^']*)'/g)].map(([, pattern]) => pattern);

  it.each([
    ...Object.values(changes).map(
      ([before, after]) =>
        ({ dice, old }) =>
          page(dice.hex(8), '<p>', old ? before : after),
    ),
    ({ old, dice }) => JSON.stringify({ z: dice.hex(8), connections: old ? 5 : 50, a: "it's" }, null, 1),
    ({ old, dice }) => dice.shuffle([old ? 'old' : 'new', 'tea', 'jam', 'egg']).join(' '),
    ({ old }) => page(`<a title='${old ? "it's" : 'it\tis'}'>`),
    ({ old }) => page(`<link href="/css.php?tseed=${md5(old)}">`),
    ({ old }) => ({ headers: { 'X-Flag': old ? undefined : 'on' } }),
    ({ old }) => ({ body: `${old} page`, headers: { ETag: md5(old), 'Content-Length': old ? 9 : 10 } }),
  ])('takes the flag that the report shows, case %#', async (answer) => {
    const ignore = flagsIn(await survey(answer)).filter((pattern) => pattern !== '^etag:');
    expect(ignore).not.toEqual([]);
    expect(findVerdict(await survey(answer, { ignore })).kind).toBe('same');
  });

  it('offers no flag that would also excuse a part of another value', async () => {
    const answer =
      (version) =>
      ({ old }) =>
        `{"days":["at most",${old ? 14 : 2},"days"],"version":"${old ? version : '7.1'}"}`;
    const ignore = flagsIn(await survey(answer('7.1')));
    expect(findVerdict(await survey(answer('7.1'), { ignore })).kind).toBe('same');
    for (const version of ['7.12', '7.114'])
      expect(findVerdict(await survey(answer(version), { ignore })).kind).toBe('odd');
  });

  it('excuses no more than it matches', async () => {
    const answer = ({ old }) => ({ body: `load ${+old}, build ${+old}`, headers: { 'X-Note': `n=${+old}; v=1` } });
    const report = await survey(answer, { ignore: [String.raw`load \d`, String.raw`n=\d`] });
    expect(oddOnes(report)).toEqual([['body', ['web-2']]]);
  });

  it('names a bad pattern', async () => {
    await expect(survey(() => '', { ignore: ['a(b'] })).rejects.toThrow(/^cannot ignore a\(b: /);
  });
});

describe('without a count', () => {
  const atRandom = (seed, pick, options?) => {
    const dice = createDice(seed);
    return surveyFake(() => {
      const server = pick(dice);
      return from(server, { body: server === 'web-2' ? 'old' : 'new' });
    }, options);
  };

  it.each([0, 1, 2, 3])('it finds the stale one of ten, and a canary, seed %i', async (seed) => {
    const ofTen = await atRandom(seed, (dice) => dice.pick(farmOf(10)));
    expect([findVerdict(ofTen), ofTen.compared.length]).toEqual([stale, 10]);
    expect(ofTen.unseenShare).toBeLessThanOrEqual(0.03);
    const canary = await atRandom(seed, (dice) => (dice.below(10) ? dice.pick(['web-1', 'web-3']) : 'web-2'));
    expect(findVerdict(canary)).toEqual(stale);
  });

  it('it compares all of twenty, and with too low a count does not call them the same', async () => {
    const answer = ({ number }) => ({ headers: { 'X-Version': number === 17 ? 1 : 2 } });
    expect(await survey(answer, { size: 20 })).toMatchObject({
      compared: farmOf(20),
      differences: [{ odd: ['web-17'] }],
    });
    const few = await survey(answer, { size: 20, count: 30 });
    expect(firstLine(few)).toMatch(/^Only 10 of the 20 servers that answered were compared/);
    expect([exitOf(few), exitOf(few, { mustTell: true })]).toEqual([0, 1]);
  });

  it('it looks for an expected server, up to 500 requests', async () => {
    const rare = ({ index }) => (index % 50 === 49 ? from('rare') : {});
    expect((await surveyFake(rare, { expected: 4 })).compared).toContain('rare');
    expect((await surveyFake(() => ({}), { expected: 4 })).requests).toBe(500);
    expect((await surveyFake(() => ({}), { expected: 3 })).requests).toBe(30);
  });

  it('it asks again where luck could explain a difference', async () => {
    // For thirty requests, a choice that is random happens to follow the servers.
    const answer = ({ dice, index, old }) =>
      page(
        index < 30 ? `${old}` : `${dice.below(2) > 0}`,
        ...Array.from({ length: 3000 }, () => `<b>${dice.below(2)}</b>`),
      );
    const report = await survey(answer);
    expect([findVerdict(report).kind, report.requests]).toEqual(['same', 60]);
  });

  it('the first line stays short with 500 names', async () => {
    const report = await surveyFake(({ index }) => from(`a-server-with-quite-a-long-name-${index}`));
    expect([report.servers.length, firstLine(report, 3).length < 400]).toEqual([500, true]);
  });
});

it('finds the servers without a text, in the body or in a header', async () => {
  const answer = ({ old }) => ({ body: 'Shop', headers: { 'x-commit': old ? '0be3' : '4f2a' } });
  expect((await survey(answer, { contains: ['Shop', 'X-Commit: 4f2a'] })).without).toEqual(['web-2']);
  const allOld = await survey(() => '0be3', { contains: ['4f2a'] });
  expect([allOld.without, exitOf(allOld)]).toEqual([farmOf(3), 1]);
  expect(exitOf(await survey(() => '4f2a', { size: 1 }), { expected: 1, mustTell: true })).toBe(0);
});

it.each([
  [{ status: 502, headers: nameless({ 'X-Upstream': '10.0.4.2:80', Server: 'nginx' }) }],
  [{ headers: nameless({ 'X-Upstream': '10.0.4.2:80, 10.0.4.3:80' }) }],
])('counts a failure against a server that was only tried: %j', async (failed) => {
  const report = await survey(({ old, number }) =>
    old ? failed : { headers: nameless({ 'X-Upstream': `10.0.4.${number}:80` }) },
  );
  expect(report.servers[1]).toMatchObject({ name: '10.0.4.2:80', count: 0, statuses: {}, failures: 10, tried: 10 });
  expect([exitOf(report), firstLine(report)]).toEqual([1, '10 of 30 requests failed, on 10.0.4.2:80.']);
});

it('calls servers by their aliases, and keeps two with the same one apart', async () => {
  const aliases = new Map([
    ['web-1', 'blue'],
    ['web-2', 'canary'],
    ['web-3', 'blue'],
  ]);
  const report = await survey(({ old, name }) => `${old} ${name}`, { aliases });
  expect(namesIn(report)).toEqual(['blue (web-1)', 'blue (web-3)', 'canary']);
  expect(findVerdict(report)).toEqual({ kind: 'odd', servers: ['canary'] });
});

it('does not advise to survey a page that redirects to itself', async () => {
  const report = await survey(() => ({ status: 302, headers: { Location: '/?cookies=1' } }));
  expect(codes(report)).toEqual(['redirected']);
  expect(firstLine(report)).toMatch(/^The page was not compared\. The page redirects to itself/);
});

it('knows a sign-in page by whole words', () => {
  const others = [
    '/design-inspiration',
    '/blog-index',
    '/catalog-online',
    '/authentic-leather',
    '/designing',
    '/lasso',
  ];
  const signIns = ['/sign-in', '/users/sign_in', '/wp-login.php', '/Account/LogOn', '/oauth2/authorize', '/userlogin'];
  expect([...others, ...signIns].filter(leadsToSignIn)).toEqual(signIns);
});
