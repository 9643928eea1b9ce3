import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, test } from '@playwright/test';
import { findBrowser } from '../../scripts/browsers/find-browser.js';
import { listen } from '../../scripts/listen.js';
import { root } from '../../scripts/project.js';
import { allJourneys, faults, occurrences } from '../support/farm-journeys.js';

const servers = ['web-01', 'web-02', 'web-03'];
const settings = {
  version: 2,
  rules: [{ site: 'shop.test', header: 'X-Placement', pattern: 'pod=(.+)' }],
  servers: [
    { site: '*', name: 'web-03', alias: 'Canary' },
    { site: 'localhost', name: 'web-03', route: { header: 'X-To', value: 'web-03' } },
  ],
};

/** web-02 fails its cart, web-03 runs another build, and only web-01 knows the session. */
function startShop() {
  let turn = 0;
  return listen(
    createServer((request, response) => {
      const { pathname, searchParams } = new URL(request.url, 'http://shop');
      const pinned = /SERVERID=s(\d)/.exec(request.headers.cookie ?? '')?.[1];
      const [, area, chosen] = pathname.split('/');
      const last = pathname.split('/').at(-1);
      const balanced = () => (last === 'moved' ? 'web-01' : pinned ? servers[pinned - 1] : servers[turn++ % 3]);
      const server = request.headers['x-to'] ?? (area === 'from' ? chosen : last === 'login' ? 'web-01' : balanced());
      const answer = (status, headers = {}, body = server) =>
        response
          .writeHead(status, {
            'Content-Type': 'text/html',
            'X-ResponseOrigin': server,
            'X-Version': last === 'app.js' ? '7.1.9' : '7.2.0',
            ...(area === 'sticky' && !pinned && { 'Set-Cookie': `SERVERID=s${server.at(-1)}; Path=/` }),
            ...headers,
          })
          .end(body);
      const json = { 'Content-Type': 'application/json' };
      const special = {
        'favicon.ico': () => response.writeHead(404).end(),
        'by-rule': () => response.writeHead(200, { 'X-Placement': 'zone=a;pod=pod-7' }).end('A page'),
        'app.js': () => answer(404),
        nameless: () => response.end('A page'),
        reset: () => response.destroy(),
        silent: () => undefined,
        stored: () => answer(200, { 'Cache-Control': 'max-age=600' }),
        empty: () => answer(204, {}, ''),
        file: () => answer(200, { 'Content-Disposition': 'attachment' }),
        redirect: () => answer(302, { Location: '/from/web-03/' }),
        away: () => answer(302, { Location: searchParams.get('to') }),
        deploy: () => answer(200, {}, '<script src="/from/web-03/app.js"></script>'),
        cart: () => answer(server === 'web-02' ? 500 : 200, { 'X-Request-Id': 'req-0042' }),
        login: () => answer(200, { ...json, 'Set-Cookie': 'sessionid=hunter2hunter2hunter2; Path=/; HttpOnly' }, '{}'),
        me: () => answer(server === 'web-01' ? 200 : 401, json, '{}'),
      };
      (special[last] ?? (() => answer(200)))();
    }),
  );
}

function run(cwd, command, env = {}) {
  // The inner Playwright must not take itself for a worker of this one.
  const outer = Object.entries(process.env).filter(([name]) => !/^(?:TEST_|PW_|FORCE_COLOR)/.test(name));
  const options = { cwd, shell: true, env: { ...Object.fromEntries(outer), ...env } };
  return new Promise((resolve) => {
    execFile(command, options, (error, stdout, stderr) => resolve({ status: error?.code ?? 0, text: stdout + stderr }));
  });
}

const specsOf = ({ specs = [], suites = [] }) => [...specs, ...suites.flatMap(specsOf)];

/** It packs a copy, since `npm pack` would build dist/ again under the other tests. */
async function installTarball(folder, project) {
  const manifest = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));
  const copy = path.join(folder, 'package');
  for (const part of manifest.files) cpSync(path.join(root, part), path.join(copy, part), { recursive: true });
  writeFileSync(path.join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  expect(await run(copy, 'npm pack --silent')).toMatchObject({ status: 0 });

  mkdirSync(project);
  writeFileSync(path.join(project, 'package.json'), '{"private": true}');
  const tarball = `../package/${manifest.name}-${manifest.version}.tgz`;
  const install = `npm install --prefer-offline --no-audit --no-fund ${tarball} @playwright/test@${test.info().config.version}`;
  expect(await run(project, install)).toMatchObject({ status: 0 });
}

test('a project that installs the tarball learns which server failed its test @chrome', async () => {
  test.setTimeout(300_000);
  const folder = mkdtempSync(path.join(tmpdir(), 'playwright-project-'));
  const project = path.join(folder, 'shop');
  const shop = await startShop();
  try {
    await installTarball(folder, project);
    cpSync(path.join(root, 'tests/support/playwright-project'), project, { recursive: true });
    writeFileSync(path.join(project, 'team.json'), JSON.stringify(settings));
    const config = {
      reporter: [['list'], ['json', { outputFile: 'report.json' }]],
      use: {
        baseURL: `http://localhost:${shop.port}/sticky/`,
        responseOrigin: { settings: 'team.json' },
        launchOptions: { executablePath: findBrowser('chrome'), args: ['--host-resolver-rules=MAP *.test 127.0.0.1'] },
      },
    };
    writeFileSync(path.join(project, 'playwright.config.js'), `module.exports = ${JSON.stringify(config)};`);
    const origin = `http://shop.test:${shop.port}`;
    const types = `--types node --typeRoots "${path.join(root, 'node_modules/@types')}"`;
    const tsc = `node "${path.join(root, 'node_modules/typescript/bin/tsc')}" --strict --noEmit --skipLibCheck`;
    expect(await run(project, `${tsc} --module nodenext ${types} shop.spec.ts`)).toEqual({ status: 0, text: '' });
    const { text } = await run(project, 'npx playwright test', { SHOP: origin });

    const specs = specsOf(JSON.parse(readFileSync(path.join(project, 'report.json'), 'utf8')));
    const results = Object.fromEntries(specs.map(({ title, tests }) => [title, tests[0].results[0]]));
    const notesOf = (title) => results[title].annotations.map(({ type, description }) => `${type}: ${description}`);
    const attachmentOf = (title) => results[title].attachments.find(({ name }) => name === 'response-origin');
    expect(specs, text).toHaveLength(10);
    for (const [title, { status }] of Object.entries(results)) {
      const isMeantToPass = title.startsWith('passes');
      expect([title, status === 'passed', !attachmentOf(title)], text).toEqual([title, isMeantToPass, isMeantToPass]);
    }

    expect(notesOf('fails: one bad server')).toEqual([
      `server: web-01, ${origin}/from/web-01/`,
      expect.stringMatching(/^finding: .*7\.2\.0 on web-01.*7\.1\.9 on Canary/),
      expect.stringMatching(/^finding: Canary .*app\.js/),
      'failed request: 500 from web-02, GET /from/web-02/cart (X-Request-Id: req-0042)',
      'failed request: 404 from Canary, GET /from/web-03/app.js',
      `servers: Canary (1 request, 1 failed), web-02 (1 request, 1 failed), web-01 (2 requests) at shop.test:${shop.port}`,
    ]);
    const attached = specs.map(({ title }) => Buffer.from(attachmentOf(title)?.body ?? '', 'base64')).join('');
    expect(attached).toContain(`Earlier page: web-01, ${origin}/from/web-01/deploy\n`);
    expect(attached).not.toContain('hunter2');
    expect(text).toContain('Failed request: 500 from web-02, GET /sticky/cart');

    expect(notesOf('fails: a lost session').join('\n')).toMatch(
      /^finding: Lost session: accepted by web-01, refused by web-02/m,
    );
    expect(results['fails: a lost session'].error.message).toContain('Expected server: web-02\nReceived: web-01');
    expect(notesOf('fails: a call is never answered').join('\n')).toMatch(/still no answer after .*, GET \/silent/);
    expect(results['fails: on one of the servers'].error.message).toContain(
      'Failed on web-02, and passed on web-01 and Canary.',
    );
    const ignored = 'fails: the balancer ignores its cookie';
    expect(results[ignored].error.message).toContain('to run on web-02, but web-01 answered GET /sticky/moved');
    expect(notesOf(ignored).join('\n')).toMatch(/^finding: .*web-02.*web-01.*SERVERID/m);
    expect(results['fails: a server that the survey never met'].error.message).toContain(
      'to run on web-02, but web-04 answered GET /from/web-04/',
    );
    expect(
      results["fails: a route's header goes with a redirect to another site, and not with one back"].error.message,
    ).toContain('to run on web-03, but web-01 answered GET /sticky/moved');
  } finally {
    shop.stop();
    rmSync(folder, { recursive: true, force: true });
  }
});

test('the fixture gives the extension’s findings on each journey, and no others @chrome', async () => {
  test.slow();
  const folder = test.info().outputPath();
  const report = path.join(folder, 'report.json');
  const command = `npx playwright test --config tests/support/fixture-journeys --reporter json --output "${folder}/runs"`;
  const { text } = await run(root, command, { PLAYWRIGHT_JSON_OUTPUT_FILE: report });
  const told = specsOf(JSON.parse(readFileSync(report, 'utf8'))).map(({ title, tests }) => {
    const [{ error, annotations }] = tests[0].results;
    const notesOf = (kind) => annotations.flatMap(({ type, description }) => (type === kind ? description : []));
    return [title, { end: error?.message, findings: notesOf('finding'), failures: notesOf('failed request') }];
  });

  const having = (part) => (part ? [expect.stringContaining(part.replace(/^Clock: /, ''))] : []);
  const expected = Object.entries(allJourneys).map(([title, journey]) => [
    title,
    {
      end: 'Error: The journey has ended.',
      findings: having(journey.advice ? `${journey.line}. ${journey.advice}` : journey.line),
      failures: title in faults || title in occurrences ? expect.any(Array) : having(journey.failure),
    },
  ]);
  expect(Object.fromEntries(told), text).toEqual(Object.fromEntries(expected));
  expect(Object.fromEntries(told)['a cache keeps a 404'].failures).toEqual(['404 from Varnish, GET /app.js (cached)']);
});
