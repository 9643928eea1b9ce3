import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { formatJunit } from '../../../src/survey/gate/format-junit.js';
import { formatReport } from '../../../src/survey/gate/outcome.js';
import { exitStatusOf, findVerdict } from '../../../src/survey/verdict.js';
import { farmOf } from './dynamic-farm.js';
import { createDice, md5, page } from './dynamic-pages.js';
import { nameless, surveyFake, useFakeClock } from './fake-farm.js';

// Farms as real applications make them. The cases that need a real server are in tests/real-farm/survey-gate.test.ts,
// those of a wait in wait.test.ts, and those of encodings in encodings.test.ts.

useFakeClock();

const types = { '': 'text/html', js: 'text/javascript', css: 'text/css', png: 'image/png', woff2: 'font/woff2' };
const tag = (path) => `<script src="${path}"></script>`;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('');

/** `siteOf` gives a server's files by path, each a body or a whole answer. `*` stands for any other path. */
async function survey(siteOf, options = {}) {
  const answer = (request) => {
    const { pathname, search } = new URL(request.url);
    const site = siteOf({ ...request, search, odd: request.name === 'web-2', number: Number(request.name.slice(4)) });
    const file = pathname in site ? site[pathname] : site['*'];
    const reply = typeof file === 'string' ? { body: file } : (file ?? { status: 404 });
    return { ...reply, headers: { 'Content-Type': types[pathname.split('.')[1] ?? ''], ...reply.headers } };
  };
  const report = await surveyFake(answer, { assets: true, expected: 3, ...options });
  const text = formatReport(report);
  return { ...report, text, headline: text.split('\n')[0], status: exitStatusOf(report) };
}
const noFlags = { assets: false, expected: undefined };
const hit = { 'X-Cache-Status': 'HIT' };

describe('a broken farm fails', () => {
  const site = {
    '/': {
      headers: { Link: '<./linked.js>; rel="modulepreload"; nopush' },
      body: `<script>{ import("./start.js").then((kit) => kit.start()) }</script><link rel=stylesheet href=/a.css>
        <style>@font-face { src: url(/inline.woff2) }</style><img src=/photo.png>`,
    },
    '/start.js': 'export const routes = [() => import("./lazy.js")]',
    '/a.css': '@import "more.css"; a { background: url(back.png) }',
    '/more.css': '@font-face { src: url(font.woff2) }',
    '*': 'content',
  };
  it.each(['linked.js', 'start.js', 'lazy.js', 'more.css', 'font.woff2', 'back.png', 'inline.woff2', 'photo.png'])(
    'where web-2 lacks %s',
    async (file) => {
      const { status, headline } = await survey(({ odd }) => ({ ...site, ...(odd && { [`/${file}`]: undefined }) }));
      expect([status, headline]).toEqual([1, `The page needs /${file}, which web-2 lacks.`]);
    },
  );

  it('where every server lacks a file, only if the page cannot work without it and it is not excused', async () => {
    const without = (path, options?) => survey(() => ({ ...site, [path]: undefined }), options);
    expect((await without('/more.css')).headline).toBe('The page needs /more.css, which every server lacks.');
    expect(await without('/photo.png')).toMatchObject({
      status: 0,
      text: expect.stringContaining('No server gives /photo.png'),
    });
    expect(await without('/more.css', { ignore: ['^/more'] })).toMatchObject({
      status: 0,
      text: expect.stringContaining('--ignore left out 1 file'),
    });
  });

  it('where web-2 lacks the 33rd script, or all of 50 servers the 15th', async () => {
    const scripts = (count) => ({ '/': times(count, (index) => tag(`/${index + 1}.js`)), '*': 'go()' });
    const one = await survey(({ odd }) => ({ ...scripts(40), ...(odd && { '/33.js': undefined }) }));
    expect(one.headline).toBe('The page needs /33.js, which web-2 lacks.');
    const all = await survey(() => ({ ...scripts(15), '/15.js': undefined }), { names: farmOf(50), expected: 50 });
    expect(all.headline).toBe('The page needs /15.js, which every server lacks.');
  });

  it.each([
    ['HttpOnly and SameSite', '.node2; Path=/'],
    ['its suffix', '; Path=/; HttpOnly; SameSite=Lax'],
  ])('where web-2’s session cookie lacks %s', async (_title, rest) => {
    const report = await survey(({ odd, number, index }) => ({
      '/': {
        headers: {
          'Set-Cookie': `JSESSIONID=5EC${md5(index).toUpperCase().slice(3)}${odd ? rest : `.node${number}; Path=/; HttpOnly; SameSite=Lax`}`,
        },
      },
    }));
    expect(report.headline).toBe('Odd one out: web-2. The servers differ in set-cookie.');
    expect(JSON.stringify(report)).not.toContain('5EC');
  });

  it('where web-2 alone lets its scripts be cached, which it asks again for only once', async () => {
    const report = await survey(({ odd }) => ({
      '/': times(30, (index) => tag(`/${index}.js`)),
      '*': { body: 'go()', headers: { 'Cache-Control': odd ? 'max-age=315360000' : undefined } },
    }));
    expect(report.headline).toBe(
      'The page needs /0.js, which differs on web-2 in cache-control (max-age=315360000, against none).',
    );
    expect([report.assets.length, report.requests < 30 + 30 * 3 + 20]).toEqual([30, true]);
  });

  it('where a purge missed web-2’s own cache, and passes after a whole purge', async () => {
    const cached = (isStale) =>
      survey(({ odd }) => ({ '/': { body: page(odd && isStale ? 'Sale' : 'New in'), headers: hit } }));
    expect((await cached(true)).headline).toBe('Odd one out: web-2. The servers differ in body.');
    expect((await cached(false)).status).toBe(0);
  });

  it.each([
    ['price', ({ number }) => page(`<b>${['24.90', '19.90', '29.90'][number - 1]}</b>`)],
    ['price of a machine', ({ number }) => page(`Washing machine <b>${number}24.90</b>`)],
    ['list', ({ number }) => JSON.stringify({ items: [['tea'], ['jam', 'egg'], ['salt']][number - 1] })],
    ['greeting', ({ number }) => page(['Hello', 'Welcome', 'Good day'][number - 1])],
  ])('where each replica has its own %s', async (_title, body) => {
    expect(findVerdict(await survey((request) => ({ '/': body(request) })))).toEqual({ kind: 'disagree' });
  });

  it('where a query that reads as a time leads to an old file, also without --assets', async () => {
    const site = ({ odd }) => ({ '/': tag(`/a.js?v=169${odd ? 0 : 9}000000`), '/a.js': odd ? 'old()' : 'go()' });
    expect((await survey(site, noFlags)).headline).toBe('Odd one out: web-2. The servers differ in body.');
  });

  it('where a picture has another size, of which it asks only for the start', async () => {
    const report = await survey(({ odd, asked }) => ({
      '/': '<img src=/a.png>',
      '/a.png': asked.Range && {
        status: 206,
        body: 'x'.repeat(32_768),
        headers: { 'Content-Range': `bytes 0-32767/${odd ? 9 : 8}000000` },
      },
    }));
    expect(report.headline).toBe('The page needs /a.png, whose content differs on web-2.');
  });

  it('where a script of 3 MB differs only at its end', async () => {
    const report = await survey(({ odd }) => ({
      '/': tag('/a.js'),
      '/a.js': `/*${' '.repeat(3e6)}*/ wait(${odd ? 900 : 200})`,
    }));
    expect(report.headline).toBe('The page needs /a.js, whose content differs on web-2.');
  });

  it('where web-2 hangs on every file, without waiting for each', async () => {
    const report = await survey(({ odd }) => ({
      '/': times(30, (index) => tag(`/${index}.js`)),
      '*': { body: odd ? new ReadableStream() : 'go()' },
    }));
    expect([report.status, report.assets.length, report.unchecked.length]).toEqual([1, 5, 25]);
  });

  it('where web-2 lacks a file that a shared cache still has', async () => {
    const fromCache = { body: 'go()', headers: { ...hit, 'X-ResponseOrigin': 'web-1' } };
    const behindCache = (lacks) =>
      survey(({ odd, search }) => ({
        '/': tag('/a.js'),
        '/a.js': search ? (odd && lacks ? undefined : 'go()') : fromCache,
      }));
    expect((await behindCache(true)).headline).toBe('The page needs /a.js, which web-2 lacks.');
    expect((await behindCache(false)).status).toBe(0);
  });
});

describe('a farm with no names', () => {
  const dice = createDice(0);
  const unnamed = (bodyOf, options = noFlags) =>
    survey(
      (request) => ({
        '/': {
          headers: nameless(),
          body: page(`<i data-t="${dice.hex(16)}">`, bodyOf(request), `<p>Page: ${dice.below(3)}ms</p>`),
        },
      }),
      options,
    );

  it('fails where one answer in three has no Register link', async () => {
    const { status, headline, text, groupedBy } = await unnamed(({ odd }) =>
      odd ? '' : `<a href="/join?t=${dice.hex(8)}">Register</a>`,
    );
    expect([status, groupedBy]).toEqual([1, 'variant']);
    expect(headline).toMatch(/^The page comes in 2 versions, 20 and 10 times of 30\. .*experiment.*--address/);
    expect(text).toMatch(/version 1\n.*(Register|join)/);
  });

  it.each([
    ['changes once for good', ({ index }) => (index < 20 ? 'Closed' : 'Open')],
    ['names its machine', ({ number }) => `Served by node-${number}`],
    ['shuffles a list', () => dice.shuffle(['<b>tea</b>', '<b>jam</b>']).join('')],
  ])('has one version where the page %s', async (_title, bodyOf) => {
    const { status, headline } = await unnamed(bodyOf);
    expect([status, headline]).toEqual([
      0,
      expect.stringMatching(/^Every answer gave the same page.*--header NAME.*--address/),
    ]);
  });

  it('passes as the one server that was expected', async () => {
    const gate = (text) => unnamed(() => 'Shop 7.2.0', { expected: 1, contains: [text] });
    expect([(await gate('7.2.0')).status, (await gate('7.3.0')).status]).toEqual([0, 1]);
  });
});

describe('a healthy farm passes', () => {
  const stamp = (ms) => new Date(ms).toISOString().slice(0, 19).replace('T', ' ');
  const cgit = (ms, age) => ({
    body: page(
      `<span class='age-mins' title='${stamp(1.69e12)} +0000'>${age}</span>`,
      `<div>generated by cgit at ${stamp(ms)} +0000</div>`,
    ),
    headers: { Expires: new Date(ms + 3e5).toUTCString(), 'Last-Modified': new Date(ms).toUTCString() },
  });

  it.each(['?s=', '?'])(
    'where web-3 got the same bytes a day later, with %s and the time on ten scripts',
    async (query) => {
      const report = await survey(({ number }) => {
        const copied = 1_760_000_000 + (number === 3) * 86_400;
        const headers = { ETag: `"${copied.toString(16)}-4"`, 'Last-Modified': new Date(copied * 1000).toUTCString() };
        return {
          '/': { body: times(10, (index) => tag(`/${index}.js${query}${copied}`)), headers },
          '*': { body: 'go()', headers },
        };
      });
      expect([report.status, report.filesChecked, report.minor.map(({ field }) => field)]).toEqual([
        0,
        10,
        ['body', 'etag', 'last-modified'],
      ]);
    },
  );

  it.each([
    [
      'web-1 filled its page cache 200 s earlier',
      ({ number }) => cgit(1.6999e12 - (number === 1) * 200_000, '9 min.'),
      3,
    ],
    ['two servers give other ages', ({ odd }) => cgit(1.6999e12 + odd * 420_000, odd ? '16 min.' : '9 min.'), 2],
    [
      'web-2 alone caches a page with a token',
      ({ odd, index }) => ({ body: page(md5(odd || index)), headers: odd ? hit : {} }),
      3,
    ],
  ])('where %s', async (_title, pageOf, size) => {
    const report = await survey((request) => ({ '/': pageOf(request) }), { names: farmOf(size), expected: size });
    expect(report.headline).toBe(`No differences found among ${size} servers.`);
  });

  it('where PHP sends a script as text/html, which a browser runs', async () => {
    const report = await survey(() => ({
      '/': tag('/js.php'),
      '/js.php': { body: 'go()', headers: { 'Content-Type': 'text/html' } },
    }));
    expect([report.status, report.requests]).toEqual([0, 36]);
  });

  it('with 30 servers and pages of 1 MB that each hold a token', async () => {
    const filler = '<p>The same paragraph, over and over.</p>'.repeat(26_000);
    const report = await survey(({ index }) => ({ '/': page(md5(index), filler) }), {
      names: farmOf(30),
      expected: 30,
      assets: false,
      count: 60,
    });
    expect(report.headline).toBe('No differences found among 30 servers.');
  });
});

describe('the report', () => {
  const flagsIn = ({ text }) => [...text.matchAll(/--ignore '([^']*)'/g)].map(([, pattern]) => pattern);

  it('blames a shared cache for the 404 that it holds', async () => {
    const held = { status: 404, headers: { Age: 90, 'X-Varnish': '5 3', 'X-ResponseOrigin': 'web-1' } };
    const { headline } = await survey(() => ({ '/': tag('/a.js'), '/a.js': held }));
    expect(headline).toBe('The page needs /a.js, for which a shared cache holds an error. Purge it there.');
  });

  it('suggests --ignore flags that are enough the first time, and tomorrow', async () => {
    const on =
      (day) =>
      ({ odd }) => {
        const rows = times(
          9,
          (row) => `<p>Shelf ${'abcdefghi'[row]} of the warehouse holds ${odd ? 3 : 5 + day} boxes of tea in all</p>`,
        );
        const body = page(rows, `<p>At 2026-01-0${day} 10:0${day}:07 ${odd ? 'rain' : 'sun'}</p>`);
        return { '/': { body, headers: { ETag: md5(body), 'X-Built': `2026-01-0${odd ? 9 : day}T10:00:00Z` } } };
      };
    const ignore = flagsIn(await survey(on(1)));
    expect([(await survey(on(1), { ignore })).status, (await survey(on(2), { ignore })).status]).toEqual([0, 0]);
  });

  it('tells two files apart that differ only in their query', async () => {
    const body = ['pynGkmcFUV13He1Qd6', 'x2nkrMJGXkMELz33nw']
      .map((id) => tag(`/WebResource.axd?d=${id}&amp;t=638`))
      .join('');
    const { text } = await survey(({ odd }) => ({ '/': body, '*': odd ? undefined : 'go()' }));
    expect(new Set(text.match(/The page needs .*/g)).size).toBe(2);
  });

  it('names the field whose long value differs', async () => {
    const state = (odd) => `/wEPDwUK${'MTY1NDU2/MTA1MmRk'.repeat(40)}${odd ? 'Qm9i' : 'QWRh'}=`;
    const site = ({ odd }) => ({
      '/': page(`<input type="hidden" name="__VIEWSTATE" id="__VIEWSTATE" value="${state(odd)}" />`),
    });
    const report = await survey(site);
    expect(report.differences[0].excerpts['web-2'][0]).toMatch(/^name="__VIEWSTATE" ….*Qm9i/);
    expect((await survey(site, { ignore: flagsIn(report) })).status).toBe(0);
  });

  it('gives no advice about a flag that cannot be followed', async () => {
    const rare = await surveyFake(({ index }) => (index === 7 ? { headers: { 'X-ResponseOrigin': 'rare' } } : {}));
    expect(formatReport(rare)).toMatch(/^(?![^]*--count).*too few samples to compare rare\. Add --wait/);
    for (const reply of [
      { status: 429 },
      { status: 403, headers: { 'CF-Mitigated': 'challenge' } },
      { headers: { Age: 9 } },
    ]) {
      const report = await surveyFake(() => reply, { names: ['web-1'], addresses: ['10.0.0.1'] });
      expect(formatReport(report).split('\n')[0]).toMatch(/^(?!.*--address)The page was not compared/);
    }
  });

  it('holds all that its verdict needs', async () => {
    const report = JSON.parse(JSON.stringify(await survey(() => ({ '/': 'page' }), { names: farmOf(2), count: 8 })));
    expect([findVerdict(report), exitStatusOf(report)]).toEqual([{ kind: 'unmet', expected: 3 }, 1]);
    expect(formatJunit(report)).toContain('<failure message="Expected 3 servers');
  });
});

it('the manual’s GitLab job follows the deploy job', () => {
  const [job] = /^check-deploy:[^`]*/m.exec(readFileSync('docs/deploy.md', 'utf8'));
  expect(job).toMatch(/needs: \[deploy\][^]*rules:/);
});
