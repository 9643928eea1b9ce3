import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { commandReader, formatSurvey } from '../../../src/survey/report/format-survey.js';
import { findVerdict, judge } from '../../../src/survey/verdict.js';
import { createDice, md5 } from './dynamic-pages.js';
import { codes, nameless, names, surveyFake, useFakeClock } from './fake-farm.js';

useFakeClock();

const html = (body) => ({ body, headers: { 'Content-Type': 'text/html' } });
const script = (body = 'start()') => ({ body, headers: { 'Content-Type': 'text/javascript' } });
const tag = (path, more = '') => `<script src="${path}" ${more}></script>`;
const firstLine = (report) => formatSurvey(report).split('\n')[0];

/** How each kind of farm picks and names a request's server. */
const farms = {
  'in turn':
    () =>
    ({ name }) => ({ name }),
  'at random':
    (dice = createDice(1)) =>
    () => ({ name: dice.pick(names) }),
  'by cookie':
    () =>
    ({ name, cookies }) =>
      cookies ? { name: cookies[0].value } : { name, headers: { 'Set-Cookie': `SERVERID=${name}` } },
  'by address':
    () =>
    ({ address }) => ({ name: `web-${address.at(-1)}` }),
};

async function survey(pageOf, fileOf, farm = 'in turn', options = {}) {
  const [pick, asked] = [farms[farm](), []];
  const addresses = farm === 'by address' ? ['10.0.0.1', '10.0.0.2', '10.0.0.3'] : undefined;
  const answer = (request) => {
    const { name, headers } = pick(request);
    const { pathname: path } = new URL(request.url);
    if (path !== '/') asked.push(request);
    const facts = { ...request, name, path, old: name === 'web-3' };
    const reply = path === '/' ? html(pageOf(facts)) : fileOf(facts);
    return { ...reply, headers: { 'X-ResponseOrigin': name, ...headers, ...reply.headers } };
  };
  return { ...(await surveyFake(answer, { assets: true, addresses, ...options })), asked };
}

const releasePage = ({ old }) => tag(old ? '/app.0be3.js' : '/app.4f2a.js');
const releaseFile =
  (missing) =>
  ({ old, path }) =>
    path.includes('0be3') === old ? script() : missing;

describe.each(Object.keys(farms))('where servers are reached %s', (farm) => {
  it.each([{ status: 404 }, html('<h1>The application</h1>'), { status: 404, headers: nameless() }])(
    'a half-finished deploy leads with what a visitor meets, if a missing file is %j',
    async (missing) => {
      const report = await survey(releasePage, releaseFile(missing), farm);
      expect(report.assets).toEqual([
        { url: 'https://example.com/app.0be3.js', neededBy: ['web-3'], lacking: ['web-1', 'web-2'], odd: [] },
        { url: 'https://example.com/app.4f2a.js', neededBy: ['web-1', 'web-2'], lacking: ['web-3'], odd: [] },
      ]);
      expect(firstLine(report)).toBe("web-3's page needs /app.0be3.js, which web-1 and web-2 lack.");
    },
  );

  it('one name with two contents is found, also beside a token', async () => {
    const dice = createDice(0);
    const report = await survey(
      () => tag('/a.js'),
      ({ old }) => script(`t="${dice.hex(8)}";wait(${old ? 900 : 200})`),
      farm,
    );
    expect(firstLine(report)).toBe('The page needs /a.js, whose content differs on web-3.');
  });

  it('a file with a time, a choice at random and its server’s name passes', async () => {
    const dice = createDice(0);
    const report = await survey(
      () => tag('/a.js'),
      ({ name }) => script(`go(${Date.now()}, "${name}", ${dice.below(2)})`),
      farm,
    );
    expect([findVerdict(report).kind, report.filesChecked, report.limits]).toEqual(['same', 1, []]);
  });
});

it('checks integrity by the strongest hash', async () => {
  const hash = (kind, text) => `${kind}-${createHash(kind).update(text).digest('base64')}`;
  const page = () =>
    tag('/a.js', `integrity="${hash('sha256', 'old')} ${hash('sha384', 'other')} ${hash('sha384', 'new')}"`);
  expect((await survey(page, () => script('new'))).assets).toBeUndefined();
  expect(firstLine(await survey(page, ({ old }) => script(old ? 'old' : 'new')))).toBe(
    'The page needs /a.js, which fails its integrity check on web-3.',
  );
  expect((await survey(page, () => script('old'))).assets).toMatchObject([{ odd: names, failsIntegrity: true }]);
});

it.each([2, 3])('asks whether a hash in a query leads to another file, on %i servers', async (size) => {
  const page = ({ name }) => tag(`/js.php?tseed=${md5(name === 'web-2')}`);
  const options = { assets: false, names: names.slice(0, size) };
  const same = await survey(page, () => script(), 'in turn', options);
  expect([findVerdict(same).kind, same.minor[0].excerpts['web-2'][0]]).toEqual([
    'same',
    expect.stringContaining(md5(true)),
  ]);
  const stale = await survey(page, ({ name }) => script(name === 'web-2' ? 'old' : 'new'), 'in turn', options);
  expect(stale.differences).toMatchObject([{ field: 'body' }]);
});

it('keeps the load modest, and says what the bound cut off', async () => {
  const page = ({ old }) =>
    Array.from({ length: 30 }, (_, index) => tag(`/${index}.js`)).join('') + (old ? tag('/old.js') : '');
  const report = await survey(page, () => script(), 'by cookie', { maxFiles: 29, expected: 3 });
  expect([report.asked.length, report.asked[0].url]).toEqual([29 * 3, 'https://example.com/old.js']);
  expect(report.unchecked).toEqual(['https://example.com/28.js', 'https://example.com/29.js']);
  expect(formatSurvey(report).split('\n')[1]).toBe(
    'The survey stopped at 29 files, and left at least 2 unchecked: /28.js and /29.js. Raise --max-files.',
  );
  const agreeing = await survey(
    () => page({}),
    () => script(),
    'by cookie',
    { maxFiles: 1, expected: 3 },
  );
  expect([findVerdict(agreeing).kind, judge(agreeing, commandReader).exitStatus]).toEqual(['unchecked', 1]);
});

it('sends no cookie or address to another host of the site, and nothing to a host that it may not ask', async () => {
  const page = () => tag('//static.example.com/a.js') + tag('//off.example.com/b.js') + tag('//other.test/c.js');
  for (const farm of ['by cookie', 'in turn']) {
    const mayRequest = ({ host }) => host !== 'off.example.com';
    const { asked, assets } = await survey(
      page,
      () => ({ status: 404, headers: nameless({ 'Set-Cookie': undefined }) }),
      farm,
      { mayRequest },
    );
    expect(new Set(asked.map(({ url, cookies }) => `${url} ${cookies}`))).toEqual(
      new Set(['https://static.example.com/a.js undefined']),
    );
    expect(assets).toMatchObject([{ lacking: ['(unnamed)'] }]);
  }
});

it('finds two contents where files name no server', async () => {
  const report = await survey(
    () => tag('/a.js'),
    ({ old }) => ({ body: `${old}`, headers: nameless() }),
  );
  expect(report.assets).toMatchObject([{ odd: ['(unnamed)'] }]);
});

it.each([{ ...script(), headers: { Age: 90, 'X-ResponseOrigin': 'web-1' } }, { status: 302 }, { status: 403 }])(
  'says that it could not check %j',
  async (file) => {
    const report = await survey(
      () => tag('/a.js'),
      () => file,
    );
    expect([report.assets, codes(report)]).toEqual([undefined, [file.status ? 'files-refused' : 'files-unchecked']]);
  },
);

it.each([
  [tag('/a', 'type=module'), { 'Content-Type': 'text/plain' }, 'text/javascript', true],
  ['<link rel=stylesheet href=/a>', { 'Content-Type': 'application/octet-stream' }, 'text/css; charset=utf-8', true],
  [tag('/a'), { 'Content-Type': 'text/plain', 'X-Content-Type-Options': 'nosniff' }, 'application/javascript', true],
  [tag('/a'), { 'Content-Type': 'text/plain' }, 'text/javascript', false],
])('%s with %j, in place of %s, is refused by a browser: %s', async (page, headers, type, isRefused) => {
  const report = await survey(
    () => page,
    ({ old }) => ({ body: 'a', headers: old ? headers : { 'Content-Type': type } }),
  );
  expect(firstLine(report)).toBe(
    isRefused
      ? 'The page needs /a, which a browser refuses for its Content-Type on web-3.'
      : 'The page needs /a, which differs on web-3 in content-type (text/plain, against text/javascript).',
  );
});

it.each([{ status: 403 }, { status: 302, headers: { Location: '/login' } }])(
  'a file that every server answers with %j passes no gate',
  async (reply) => {
    const report = await survey(
      () => tag('/a.js'),
      () => reply,
    );
    expect(firstLine(report)).toMatch(/^The page needs \/a\.js, which the survey was refused/);
    expect([{}, { mustTell: true }].map((demands) => judge({ ...report, demands }, commandReader).exitStatus)).toEqual([
      0, 1,
    ]);
  },
);

it('a cache that replays the old page fails --contains, and no server is blamed', async () => {
  let turn = 0;
  const report = await surveyFake(
    () =>
      turn++ % 2
        ? { body: 'old', headers: { 'X-Cache': 'HIT', Age: 90, 'X-ResponseOrigin': 'web-1' } }
        : { body: 'new' },
    { contains: ['new'] },
  );
  expect([report.without, judge(report, commandReader).exitStatus]).toEqual([['(cache)'], 1]);
  expect(firstLine(report)).toMatch(/^A shared cache still gives/);
});
