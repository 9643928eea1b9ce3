import { describe, expect, test } from 'vitest';
import { kinship } from '../../../src/origin/pools.js';
import { findingsOf } from '../../../src/page/findings/findings.js';
import { versionGap } from '../../../src/page/findings/mixed-builds.js';
import { recordBuild } from '../../../src/page/requests/builds.js';
import { emptyLog, recordRequest } from '../../../src/page/requests/request-log.js';
import { observe } from '../../../src/page/requests/observation.js';
import { settingsFor } from '../../../src/settings/settings-for.js';

const origin = 'https://shop.test';
const headersOf = (fields) => Object.entries(fields).map(([name, value]) => ({ name, value }));

/** The page, and then each request, is a server, a build and whatever else sets it apart. */
function findings([server, build, { header = 'X-Version', since = undefined, ...response } = {}], ...requests) {
  const log = emptyLog();
  for (const [index, [name, value, more = {}]] of requests.entries()) {
    const { path = '/api/cart', at = origin, own = true, headers: others, unconfirmed, ...event } = more;
    const type = path.endsWith('.js') ? 'script' : path.endsWith('.png') ? 'image' : 'xmlhttprequest';
    const details = {
      requestId: String(index),
      timeStamp: index,
      method: 'GET',
      statusCode: 200,
      type,
      url: at + path,
      ...event,
    };
    const headers = headersOf({ ...(value && { [header]: value }), ...others });
    const [naming, site] = [{ server: name && { name, unconfirmed } }, { domain: 'shop.test' }];
    const { request, builds } = observe(
      { details, headers, requestHeaders: [], naming, fromCache: details.fromCache === true },
      { site, path },
      { page: own ? site : undefined, documentId: 'page' },
    );
    recordRequest(log, { host: new URL(at).host, origin: at, server: name, own }, request);
    for (const one of builds) recordBuild(log.builds, { ...one, origin: at, server: name, request });
  }
  const headers = headersOf(build ? { [header]: build } : {});
  const page = {
    since,
    redirects: [],
    response: { url: `${origin}/`, headers, server: server && { name: server }, shownName: server, ...response },
  };
  return findingsOf({ page, requests: log, settingsOf: (url) => settingsFor(url, []), siteOf: () => ({}) });
}

const file = { path: '/app.js' };
const api = { at: 'https://api.shop.test' };
const page = ['web-01', '7.2.0'];

describe('mixed builds', () => {
  test.each([
    ['a script from another server', page, ['web-02', '7.1.9', file]],
    ['a call to another server', page, ['web-02', '7.1.9']],
    ['a new major version', ['web-01', '8.0.0'], ['web-02', '7.9.3']],
    [
      'commits on pods',
      ['shop-7d9f8b6c5d-x2x9k', '4f2a91c', { header: 'X-Git-Commit' }],
      ['shop-5c6b7f8b94-bcdfg', 'be3d512'],
    ],
    ['build numbers on blue and green', ['blue', '118', { header: 'X-Build' }], ['green', '117']],
    ['a canary', ['web-canary-1', '7.2.0-rc1'], ['web-3', '7.2.0']],
    ['servers without names', [undefined, '7.2.0'], [undefined, '7.1.9']],
    ['addresses and a script', ['10.0.4.2', '4f2a91c'], ['10.0.4.3', 'be3d512', file]],
    [
      'a script on the static host of the same pool',
      page,
      ['web-02', '7.1.9', { ...file, at: 'https://static.shop.test' }],
    ],
    ['a chunk from the same server after its deploy', page, ['web-01', '7.2.1', file]],
    ['calls to the same server before and after its deploy', page, ['web-01', '7.2.0'], ['web-01', '7.2.1']],
    ['two servers of a separate API', [undefined, undefined], ['api-01', '2.4.0', api], ['api-02', '2.4.1', api]],
  ])('are found in %s', (_title, ...responses) => {
    expect(findings(...responses)).toMatchObject([{ kind: 'mixedBuilds' }]);
  });

  test.each([
    ['one build', page, ['web-02', '7.2.0', file], ['web-03', '7.2.0']],
    ['an API on its own host', page, ['web-02', '7.1.9', api]],
    ['an API on its own port', page, ['web-02', '7.1.9', { at: `${origin}:8443` }]],
    ["an API on the page's host, from its own pool", page, ['api-01', '7.1.9']],
    ['a search service from its own pool', page, ['search-2', '7.1.9']],
    ['an API on the same servers, with distant versions', page, ['web-02', '2.4.1']],
    ["an API on the page's own server", page, ['web-01', '7.1.9'], ['web-02', '7.1.9']],
    ["an API beside the page's build on another server", page, ['web-02', '7.2.0', file], ['web-02', '7.1.9']],
    ['an API without names', [undefined, '1.4.0'], [undefined, '1.0.2']],
    ['another product', ['web-01', 'shop-4f2a91c'], ['web-02', 'cart-be3d512']],
    [
      'two services behind one gateway',
      [undefined, undefined],
      ['pod-1', '2.4.0', { ...api, path: '/v1/a' }],
      ['pod-2', '2.5.0', { ...api, path: '/v1/b' }],
    ],
    ['a third party', page, ['web-02', '7.1.9', { ...file, at: 'https://cdn.test', own: false }]],
    ['an image', page, ['web-02', '7.1.9', { path: '/a.png' }]],
    ['a preflight', page, ['web-02', '7.1.9', { method: 'OPTIONS' }]],
    ['a cached script', page, ['web-02', '7.1.9', { ...file, fromCache: true }]],
    ['a cached page', [...page, { fromCache: true }], ['web-02', '7.1.9', file]],
    ['a page that a shared cache replayed', [...page, { replayed: {} }], ['web-02', '7.1.9', file]],
    ['the page before a pushState', [...page, { since: 5 }], ['web-02', '7.1.9', file]],
    ['different headers', page, ['web-02', undefined, { ...file, headers: { 'X-Build': '7.1.9' } }]],
    ['a value for each file', ['web-01', '1'], ...['2', '3', '4', '5'].map((value) => ['web-02', value, file])],
    ...[
      'Last-Modified',
      'ETag',
      'X-Amz-Version-Id',
      'X-Checksum-Sha1',
      'X-Content-Hash',
      'X-Api-Version',
      'X-Resource-Version',
    ].map((header) => [header, ['web-01', '2', { header }], ['web-02', '1', file]]),
  ])('are not found in %s', (_title, ...responses) => {
    expect(findings(...responses)).toEqual([]);
  });

  test('point at the file that failed, however many follow, and come before it', () => {
    const missing = ['web-02', '7.1.9', { path: '/new.js', statusCode: 404 }];
    expect(findings(page, ['web-02', '7.1.9'], missing, ['web-02', '7.1.9', file])).toMatchObject([
      {
        expected: { build: '7.2.0', server: 'web-01' },
        found: { build: '7.1.9', server: 'web-02' },
        request: { url: `${origin}/new.js` },
      },
      { kind: 'missingFile' },
    ]);
  });

  test('blame no server whose name is unconfirmed', () => {
    const [{ found }] = findings(page, ['web-02', '7.1.9', { ...file, unconfirmed: 'carried' }]);
    expect(found).toEqual({ build: '7.1.9', server: undefined });
  });
});

test.each([
  [{ statusCode: 404 }, true],
  [{ headers: { 'content-type': 'Text/HTML; charset=utf-8', etag: '"1"' } }, true],
  [{ headers: { 'content-type': 'text/html', 'x-content-type-options': 'nosniff' } }, true],
  [{ headers: { 'content-type': 'text/html' }, path: '/app.4f2a91c7.js' }, true],
  [{ headers: { 'content-type': 'text/html' } }, false],
  [{ headers: { 'content-type': 'text/html', 'content-length': '0' } }, false],
  [{ headers: { 'content-type': 'text/html' }, statusCode: 204 }, false],
  [{ headers: { 'content-type': 'text/html' }, path: '/fragment' }, false],
  [{ statusCode: 404, fromCache: true }, false],
  [{ statusCode: 404, own: false }, false],
  [{ statusCode: 404, path: '/a.png' }, false],
  [{ statusCode: 503 }, false],
])('a missing file: %j is %s', (more, isMissing) => {
  expect(findings(['web-01'], ['web-02', undefined, { ...file, ...more }])).toMatchObject(
    isMissing ? [{ kind: 'missingFile', server: 'web-02' }] : [],
  );
});

test.each([
  ['web01.fra.example.com', 'WEB02.ams.example.com', 'peers'],
  ['web-1a', 'web-2b', 'peers'],
  ['app-blue-1', 'app-green-1', 'peers'],
  ['prod-web-01', 'prod-api-01', 'strangers'],
  ['web', 'api', 'strangers'],
  ['prod-web-01', 'prod-search-01', 'unknown'],
  ['zeus', 'hera', 'unknown'],
  ['ip-10-0-1-2', 'ip-10-0-1-3', 'wordless'],
  ['i-0abc1234def567890', 'i-0fed4321cba098765', 'wordless'],
])('%s and %s are %s', (a, b, expected) => {
  expect([kinship(a, b), kinship(b, a)]).toEqual([expected, expected]);
});

test.each([
  ['v7.2.0', 'v7.1.9', 'close'],
  ['2026.12.1', '2027.1.1', 'near'],
  ['shop@7.2.0', 'cart@7.2.1', 'far'],
  ['7.2.0', '4f2a91c', 'far'],
])('%s and %s are %s', (a, b, expected) => {
  expect([versionGap(a, b), versionGap(b, a)]).toEqual([expected, expected]);
});
