import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { waitFor } from '../../scripts/browsers/wait-for.js';
import { stopBackground } from '../support/browser-controls.js';
import { expect, test } from '../support/e2e.js';
import { call, importModule, load, script } from '../support/page-requests.js';
import { copiedReport, expectText, expectTexts, press } from '../support/popup.js';
import { watchIcon } from '../support/toolbar.js';

const rows = '#requests .row > summary';
const json = { 'Content-Type': 'application/json' };

/** Any real font will do, and Playwright's report has a small one. */
function readFont() {
  const folder = path.join(createRequire(import.meta.url).resolve('playwright-core'), '../lib/vite/traceViewer');
  return readFileSync(
    path.join(
      folder,
      readdirSync(folder).find((name) => name.endsWith('.ttf')),
    ),
  );
}

for (const protocol of ['HTTP', 'HTTP/2']) {
  test(`a response that the browser blocks keeps its server and status, over ${protocol}`, async ({
    tab,
    site: plain,
    secureSite,
  }) => {
    const site = protocol === 'HTTP' ? plain : secureSite;
    const api = (path) => site.url(path, `api.${site.domain}`);
    const cors = { 'Access-Control-Allow-Origin': '*', 'Access-Control-Allow-Methods': '*' };
    const put = (path) => call(tab, api(path), { method: 'PUT' });
    const allowed = ({ method }) => (method === 'OPTIONS' ? { status: 204, headers: cors } : undefined);
    const nosniff = { headers: { 'X-Content-Type-Options': 'nosniff' } };
    const cases = [
      ['500', { status: 500 }, (path) => call(tab, api(path))],
      [
        '401',
        { status: 401, headers: { ...cors, 'WWW-Authenticate': 'Basic realm="x"' } },
        (path) => call(tab, api(path)),
      ],
      ['302 (blocked by CORS)', { status: 302, headers: { Location: '/' } }, (path) => call(tab, api(path))],
      ['503', { status: 503 }, put],
      ['200 (blocked by CORS)', {}, put],
      ['301 (blocked by CORS)', { status: 301, headers: { Location: '/' } }, put],
      ['502', { status: 502 }, put, allowed],
      ['200 (blocked by CORS)', {}, (path) => call(tab, api(path))],
      [
        '200 (blocked by CORS)',
        { headers: { 'Access-Control-Allow-Origin': 'https://old.test' } },
        (path) => call(tab, api(path)),
      ],
      ['404', { status: 404 }, (path) => importModule(tab, path)],
      ['404', { status: 404 }, (path) => importModule(tab, api(path))],
      ['200 (HTML)', nosniff, (path) => importModule(tab, path)],
      ['200 (HTML)', nosniff, (path) => load(tab, 'script', path)],
      ['200 (HTML)', nosniff, (path) => load(tab, 'script', api(path))],
      ['200 (HTML)', nosniff, (path) => load(tab, 'link', path)],
      ['404', { status: 404 }, (path) => load(tab, 'link', api(path))],
      ['404', { status: 404 }, (path) => load(tab, 'img', api(path))],
    ];

    await tab.visit(site.on('/', { server: 'web-01' }));
    for (const [index, [, reply, request, preflight]] of cases.entries()) {
      site.on(`/${index}`, (asked) => preflight?.(asked) ?? { server: `node-${index}`, ...reply });
      await request(`/${index}`);
      // Firefox tells of a withheld 200 only by the request's headers, which are heard once the host has named a server.
      if (index === 0) await tab.expectTooltip().toContain('Failed request: 500 from node-0, /0');
    }
    const gravest = cases.findIndex(([text]) => text === '502');
    await tab
      .expectTooltip()
      .toContain(`Failed request: 502 from node-${gravest}, /${gravest} (and ${cases.length - 1} more)`);
    await tab.shows('Server: web-01', '01');
    const expected = [...cases.map((_, index) => `node-${index} 1 · 1 failed`), 'no name 1'];
    const popup = await tab.popup();
    await press(popup, 'Other servers');
    await expectTexts(popup, rows).toEqual(expect.arrayContaining(expected));
    await expectTexts(popup, rows).toHaveLength(expected.length);
    const report = (await copiedReport(popup)).replace(/ (?:GET|PUT|OPTIONS) /g, ' ');
    for (const [index, [text]] of cases.entries())
      expect(report).toContain(`node-${index}: 1, 1 failed\n    ${text} /${index}\n`);

    // These need no CORS headers, or have them, and so add no failure.
    site.on('/open', { server: 'open-01', headers: cors });
    site.on('/opaque', { server: 'open-01', headers: { 'Content-Type': 'image/gif' } });
    expect(await call(tab, api('/open'))).toBe(true);
    for (const method of ['GET', 'POST']) await call(tab, api('/opaque'), { method, mode: 'no-cors' });
    await call(tab, site.on('/last', { server: 'last-01', status: 502 }));
    await tab.expectTooltip().toContain(`Failed request: 502 from last-01, /last (and ${cases.length} more)`);
  });
}

test('a blocked response that wakes the background is named, and one that never came is not', async ({
  tab,
  site,
  driver,
}) => {
  const api = (path) => site.url(path, `api.${site.domain}`);
  site.on('/stock', { server: 'api-02', status: 500 });
  site.on('/down', { drop: true });
  site.on('/moved', { server: 'api-03', status: 302, headers: { Location: '/down' } });
  await tab.visit(site.on('/', { server: 'web-01' }));
  await call(tab, '/moved');
  await call(tab, api('/down'), { method: 'PUT' });
  await tab.expectTooltip().toContainEqual(expect.stringMatching(/^Failed request: \S+, \/down \(and 1 more\)$/));
  const popup = await tab.popup();
  await expectTexts(popup, rows).toEqual(['no name 1 · 1 failed', 'no name 1 · 1 failed']);

  await stopBackground(driver);
  await call(tab, api('/stock'));
  await tab.expectTooltip().toContain('Failed request: 500 from api-02, /stock (and 2 more)');

  // Firefox then tells of a redirect only after the empty response that stands in for it.
  site.on('/away', { server: 'api-04', status: 302, headers: { Location: '/' } });
  await stopBackground(driver);
  await call(tab, api('/away'));
  await expectTexts(await tab.popup(), rows).toContain('api-04 1 · 1 failed');
});

test('fonts, beacons, redirects, sign-ins and cached copies are no failures', async ({
  tab,
  site: plain,
  secureSite,
  driver,
}) => {
  for (const site of [plain, secureSite]) {
    const kept = { 'Cache-Control': 'max-age=600' };
    site.on('/font', { server: 'font-01', body: readFont(), headers: { 'Content-Type': 'font/ttf', ...kept } });
    site.on('/beacon', { server: 'beacon-01' });
    site.on('/moved', { server: 'door-01', status: 302, headers: { Location: '/app.js' } });
    site.on('/app.js', { server: 'code-01', ...script });
    site.on('/kept', { server: 'kept-01', headers: { ...json, ...kept } });
    site.on('/checked', ({ headers }) => ({
      server: 'checked-01',
      status: headers['if-none-match'] ? 304 : 200,
      headers: { ...json, ETag: '"1"' },
    }));
    site.on('/private', ({ headers }) =>
      headers.authorization
        ? { server: 'private-01' }
        : { server: 'door-01', status: 401, headers: { 'WWW-Authenticate': 'Basic realm="x"' } },
    );
    const body = '<style>@font-face { font-family: x; src: url(/font) }</style><p style="font-family: x">Text';
    await tab.visit(site.on('/', { server: 'web-01', body }));
    expect(await tab.page.evaluate(async () => (await document.fonts.load('1em x')).length)).toBe(1);
    await tab.page.evaluate((url) => navigator.sendBeacon(url), site.url('/beacon', `api.${site.domain}`));
    await load(tab, 'script', '/moved');
    await call(tab, '/never-stored', { cache: 'only-if-cached', mode: 'same-origin' });
    for (const path of ['/kept', '/kept', '/checked', '/checked']) await call(tab, path);
    // Chromium's event for what follows a sign-in is listened for once the calls above have been taken in.
    const popup = await tab.popup();
    await expectTexts(popup, rows).toContain('checked-01 2');
    await tab.page.evaluate(
      () =>
        new Promise((resolve) => {
          const request = Object.assign(new XMLHttpRequest(), { onloadend: () => resolve(0) });
          request.open('GET', '/private', true, 'user', 'password');
          request.send();
        }),
    );

    await press(popup, '7 requests to 5 servers');
    await expectTexts(popup, rows).toEqual([
      'kept-01 2',
      'checked-01 2',
      'font-01 1',
      'code-01 1',
      'private-01 1',
      'beacon-01 1',
    ]);
    for (const name of ['kept-01', 'checked-01']) await press(popup, name);
    await expectTexts(popup, '#requests li.muted').toEqual([
      expect.stringMatching(/^1 /),
      expect.stringMatching(/^1 /),
    ]);
    await tab.expectTooltip().toHaveLength(2);

    await stopBackground(driver);
    await call(tab, '/private?wakes');
    await expectText(popup, rows).toContain('private-01 2');
    await call(tab, '/checked');
    await expectText(popup, '#requests').toMatch(/checked-01 3 200 \/checked cached/);
    await popup.close();
  }
});

test('a request that a content blocker stopped is no failure', async ({ tab, site, driver, target }) => {
  const folder = mkdtempSync(path.join(tmpdir(), 'blocker-'));
  const rules = [
    { id: 1, action: { type: 'block' }, condition: { urlFilter: '/ads/' } },
    {
      id: 2,
      action: { type: 'redirect', redirect: { extensionPath: '/empty.js' } },
      condition: { urlFilter: '/tracker.js' },
    },
  ];
  const manifest = {
    manifest_version: 3,
    name: 'Blocker',
    version: '1',
    permissions: ['declarativeNetRequest'],
    host_permissions: ['<all_urls>'],
    web_accessible_resources: [{ resources: ['empty.js'], matches: ['<all_urls>'] }],
    declarative_net_request: { rule_resources: [{ id: 'rules', enabled: true, path: 'rules.json' }] },
  };
  const files = { 'manifest.json': JSON.stringify(manifest), 'rules.json': JSON.stringify(rules), 'empty.js': '' };
  if (target === 'firefox') {
    // Firefox's blockers cancel requests from a listener.
    manifest.permissions.push('webRequest', 'webRequestBlocking');
    files['manifest.json'] = JSON.stringify({ ...manifest, background: { scripts: ['block.js'] } });
    files['block.js'] =
      `browser.webRequest.onBeforeRequest.addListener(() => ({ cancel: true }), { urls: ['*://*/*banner*'] }, ['blocking']);`;
  }
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);

  const { browser } = driver.running;
  const blocker = await browser.installExtension(folder);
  try {
    const banner = target === 'firefox' ? '/banner' : '/ads/banner';
    for (const path of ['/ads/probe', banner]) site.on(path, { server: 'web-01' });
    await tab.visit(site.on('/', { server: 'web-01' }));
    await waitFor('the blocker', async () => !(await call(tab, '/ads/probe')) && !(await call(tab, banner)));

    site.on('/last', { server: 'web-02' });
    await tab.visit(site.on('/page', { server: 'web-01', body: '<iframe src="/ads/frame"></iframe>' }));
    const loaded = [
      await call(tab, banner),
      await load(tab, 'script', '/ads/a.js'),
      await load(tab, 'img', '/ads/a.png'),
    ];
    expect([...loaded, await load(tab, 'script', '/tracker.js')]).toEqual([false, false, false, true]);
    await call(tab, '/last');
    await expectTexts(await tab.popup(), rows).toEqual(['web-02 1']);
    await tab.expectTooltip().toHaveLength(2);
  } finally {
    await browser.uninstallExtension(blocker);
    rmSync(folder, { recursive: true });
  }
});

test('the icon is marked while the page has a failure of its own, and the badge stays', async ({ tab, site }) => {
  site.on('/broken', { server: 'web-02', status: 500 });
  site.on('/next', { server: 'web-03' });
  site.on('/turbo', { server: 'web-04' });
  await tab.visit(site.on('/', { server: 'web-01' }));
  const icon = await watchIcon(tab);
  await call(tab, site.url('/broken', 'elsewhere.test'));
  await tab.keepsShowing('Server: web-01', '01');
  await icon().toBe('plain');
  await call(tab, '/broken');
  await icon().toBe('marked');
  await tab.shows('Server: web-01', '01');

  await tab.leave('location.href = "/next"');
  await tab.keepsShowing('Server: web-03', '03');
  await icon().toBe('plain');
  site.on('/rename', { server: 'web-02', status: 409 });
  await call(tab, '/rename', { method: 'PATCH' });
  await load(tab, 'img', '/gone.png');
  await tab.expectTooltip().toContain('Failed request: 409 from web-02, /rename (and 1 more)');
  await icon().toBe('plain');
  await load(tab, 'script', '/gone.js');
  await icon().toBe('marked');
  const popup = await tab.popup();
  await press(popup, 'Clear');
  await icon().toBe('plain');
  await call(tab, '/broken');
  await icon().toBe('marked');
  await tab.page.evaluate(async () => history.pushState(null, '', (await fetch('/turbo')).url));
  await tab.shows('Server: web-04', '04');
  await tab.expectTooltip().not.toContainEqual(expect.stringMatching(/^Failed/));
  await icon().toBe('plain');
});
