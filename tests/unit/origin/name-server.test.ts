import { describe, expect, it } from 'vitest';
import { nameServer } from '../../../src/origin/name-server.js';
import { evidenceOf } from './evidence.js';

const naming = (lines, options = {}) => nameServer(evidenceOf(lines, options), options.rules ?? []);
const nameOf = (lines, options) => naming(lines, options).server?.name;
const uuid = '3f2b8c1e-9d4a-4e7b-8a6f-0c5d2e1b7a90';

describe('headers', () => {
  const strongestFirst = [
    ['X-ResponseOrigin', 'web-03', 'web-03'],
    ['X-Backend-Server', 'web508', 'web508'],
    ['X-Server', 'c1', 'c1'],
    ['X-Backend', 'b1', 'b1'],
    ['X-Server-Name', 'd1', 'd1'],
    ['X-Server-Id', '7', '7'],
    ['X-Node', 'f1', 'f1'],
    ['X-Instance-Id', 'i-0abc', 'i-0abc'],
    ['X-Hostname', 'h1.internal', 'h1.internal'],
    ['X-BEServer', 'PUZPR06MB4716', 'PUZPR06MB4716'],
    ['X-CalculatedBETarget', 'PUZPR06MB4717', 'PUZPR06MB4717'],
    ['X-Upstream', '192.168.1.1:80, 192.168.1.2:80', '192.168.1.2:80'],
    ['X-Upstream-Addr', '10.0.0.1:80, 10.0.0.2:80 : 10.0.0.3:80', '10.0.0.3:80'],
    ['X-Served-By', 'app-7', 'app-7'],
    ['Proxy-Status', 'cdn.example.org; next-hop=backend.example.org:8001, b; next-hop=a', 'backend.example.org:8001'],
  ];

  it.each(strongestFirst)('reads %s, ahead of every weaker header and of cookies', (source, _value, name) => {
    const weaker = strongestFirst.slice(strongestFirst.findIndex(([header]) => header === source));
    const lines = weaker.reverse().map(([header, value]) => `${header.toUpperCase()}: ${value}`);
    expect(naming(lines, { cookie: 'SERVERID=s1' }).server).toEqual({ name, from: 'header', source, byRule: false });
  });

  it.each([
    [['X-ResponseOrigin: web-03', 'X-ResponseOrigin: web-03'], 'web-03'],
    [['X-ResponseOrigin: web-03,web-03, '], 'web-03'],
    [['X-ResponseOrigin: web-03, rack 4'], 'web-03'],
    [['X-Upstream-Addr: 10.0.0.1:80 : unix:/run/app'], 'unix:/run/app'],
    [['X-ResponseOrigin: ', 'X-Node: n1'], 'n1'],
    [['X-ResponseOrigin: __proto__'], '__proto__'],
    [['X-ResponseOrigin: a\nServer: b\u202E'], 'a\uFFFDServer: b\uFFFD'],
    [[`X-ResponseOrigin: ${'x'.repeat(9000)}`], `${'x'.repeat(255)}…`],
    [[`X-Instance-Id: ${uuid}`], uuid],
    [['X-Served-By: app-7, cache-fra-eddf8230050-FRA'], 'app-7'],
  ])('tidies free text, case %#', (lines, name) => expect(nameOf(lines)).toBe(name));

  it.each([
    [['Server: nginx/1.22.1']],
    [['X-Server: nginx/1.22.1']],
    [['X-ResponseOrigin: -']],
    [['X-Backend: (null)']],
    [['X-Hostname: $hostname']],
    [[`X-Served-By: ${uuid}`]],
    [['X-Server-Id: r-81', 'X-Request-Id: r-81']],
    [['X-Upstream: -']],
    [['X-Upstream: 10.0.0.1:80 : -']],
    [['X-Upstream: 10.0.0.1:80, app_pool']],
    [[`X-Upstream: ${'10.0.0.11:80, '.repeat(300)}10.0.0.2:80`]],
    [['X-FEServer: SG2PR06CA0001']],
    [['X-Served-By: cache-chi-kigg800084-CHI, cache-fra-eddf8230050-FRA']],
    [[`X-Served-By: ${'cache-lhr7321-LHR, '.repeat(300)}`]],
    [['Proxy-Status: inner, outer; next-hop=inner']],
    [['Proxy-Status: "unclosed; next-hop=a']],
    [['X-Varnish: 5', 'X-Azure-Ref: 0abc', 'X-Request-Id: 1', 'X-Cache-Hits: 0']],
  ])('names no hop, product or volatile value, case %#', (lines) => expect(nameOf(lines)).toBeUndefined());
});

describe('cookies', () => {
  it.each([
    ['SERVERID=web1', 'web1'],
    ['SERVERID=web1|Zx8a1|Zx8a0', 'web1'],
    ['ROUTEID=.node1', 'node1'],
    ['JSESSIONID=8F3A0C6E5B7D41A2908F3A0C6E5B7D41.node1', 'node1'],
    ['JSESSIONID=8F3A0C6E5B7D41A2908F3A0C6E5B7D41', undefined],
    ['JSESSIONID=abc.kQ3v-Zr8_Lm2Xw9Tb5Yc-7Hn1Js4Pd6Gf0Ua', undefined],
    ['BIGipServerpool=1677787402.36895.0000', '10.1.1.100:8080'],
    ['BIGipServer~app~pool=rd5o00000000000000000000ffffc0000201o80', '192.0.2.1:80'],
    ['BIGipServerpool=vi20010112000000000000000000000030.20480', '[2001:112::30]:80'],
    ['BIGipServerpool=rd3o20010112000000000000000000000030o80', '[2001:112::30]:80'],
    ['BIGipServerpool=!c2VjcmV0IGFkZHJlc3M=', undefined],
    ['BIGipServerpool=9999999999.36895.0000', undefined],
    ['BIGipServerpool=1677787402.99999.0000', undefined],
    ['NSC_xfc=ffffffff50effd8445525d5f4f58455e445a4a423660', '83.231.227.149:80'],
    [`ARRAffinity=${'0123abcd'.repeat(8)}; ARRAffinitySameSite=${'0123abcd'.repeat(8)}`, '0123abcd'],
    [`ARRAffinitySameSite=${'0123abcd'.repeat(8)}`, '0123abcd'],
    ['AWSALB=abc', undefined],
    ['INGRESSCOOKIE=1700000000.1.2|abc', undefined],
    ['route=abc', undefined],
  ])('reads %s', (cookie, name) => {
    expect(nameOf([], { cookie })).toBe(name);
    expect(nameOf([`Set-Cookie: ${cookie}`])).toBe(name);
  });

  it.each([
    ['a new value wins', ['Set-Cookie: SERVERID=web2'], 'SERVERID=web1', 'web2'],
    ['a weaker cookie just set wins', ['Set-Cookie: ROUTEID=.b'], 'SERVERID=web1', 'b'],
    ['a deleted cookie names nobody', ['Set-Cookie: SERVERID=web1; Max-Age=0'], 'SERVERID=web1', undefined],
    ['nor one replaced by a nameless value', ['Set-Cookie: JSESSIONID=B'], 'JSESSIONID=A.n1', undefined],
    ['nor one behind a cache hit', ['Age: 4'], 'SERVERID=web1', undefined],
    ['nor two that disagree', [], 'SERVERID=web1; SERVERID=web2', undefined],
    ['nor two pools', [], 'BIGipServera=1677787402.36895.0000; BIGipServerb=!abc', undefined],
    ['the balancer’s beats the application’s', [], 'JSESSIONID=A.n1; SERVERID=web1', 'web1'],
  ])('%s', (_title, lines, cookie, name) => expect(nameOf(lines, { cookie })).toBe(name));

  it('ignores the request’s cookie when the browser’s cache answered', () => {
    expect(naming([], { cookie: 'SERVERID=web1', fromCache: true })).toEqual({});
  });
});

describe('replays', () => {
  it.each([
    [['X-Varnish: 32770 3', 'Via: 1.1 varnish (Varnish/7.1)'], { by: 'Varnish' }],
    [['X-Varnish: 5', 'X-Varnish: 7', 'Age: 0'], undefined],
    [['CF-Cache-Status: HIT', 'X-Varnish: 9 3'], { by: 'Cloudflare' }],
    [['CF-Cache-Status: DYNAMIC', 'X-Varnish: 9 3'], { by: 'Varnish' }],
    [['X-Served-By: cache-lhr1-LHR, cache-fra1-FRA', 'X-Cache: HIT, MISS', 'Via: 1.1 varnish'], { by: 'Fastly' }],
    [['X-Cache: RefreshHit from cloudfront'], { by: 'CloudFront' }],
    [['X-Cache: Miss from whitelabel'], undefined],
    [['X-Cache: HIT-FOR-PASS'], undefined],
    [['Cache-Status: Edge; hit=?0'], undefined],
    [['X-Cache-Status: HIT'], {}],
    [['Age: 12', 'X-Varnish: 5'], {}],
  ])('%j', (lines, replayed) => expect(naming(lines).replayed).toEqual(replayed));

  it('does not take the age of the browser’s own copy for a shared cache', () => {
    expect(naming(['Age: 12'], { fromCache: true })).toEqual({});
    expect(naming(['Age: 12', 'X-Varnish: 9 3'], { fromCache: true })).toEqual({ replayed: { by: 'Varnish' } });
  });
});

describe('rules', () => {
  const lines = ['Server: gws (pod-12)', 'X-ResponseOrigin: web-03', 'X-Auth-Token: hunter2'];
  const header = (name, pattern) => ({ from: 'header', name, pattern });
  const cookie = (name, pattern) => ({ from: 'cookie', name, pattern });

  it.each([
    [[header('server')], 'gws (pod-12)'],
    [[header('Server', String.raw`pod-(\d+)`)], '12'],
    [[header('Server', String.raw`pod-\d+`)], 'pod-12'],
    [[header('Server', 'nothing'), cookie('lb')], 'blue:7'],
    [[cookie('lb', '^(.*):'), header('Server')], 'blue'],
    [[header('Server', '(')], 'web-03'],
    [[header('X-Auth-Token')], 'web-03'],
    [[cookie('PHPSESSID')], 'web-03'],
    [[cookie('PHPSESSID', '-(.*)')], 'web-03'],
    [[cookie('PHPSESSID', '^(.*?)-')], 'n4'],
  ])('%j', (rules, name) => {
    expect(nameOf(lines, { rules, cookie: 'lb=blue:7; PHPSESSID=n4-0123456789abcdef0123' })).toBe(name);
  });

  it('says that a rule found the name', () => {
    expect(naming([], { rules: [cookie('lb')], cookie: 'lb=a' }).server).toEqual({
      name: 'a',
      from: 'cookie',
      source: 'lb',
      byRule: true,
      unconfirmed: 'carried',
    });
  });

  it('falls through a pattern that would backtrack for ever', () => {
    const rules = [header('X-Pod', '^(a+)+$')];
    expect(nameOf([`X-Pod: ${'a'.repeat(2000)}!`, 'X-Node: n1'], { rules })).toBe('n1');
  });
});
