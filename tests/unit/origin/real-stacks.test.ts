import { describe, expect, it } from 'vitest';
import { traceOrigin } from '../../../src/origin/name-server.js';
import { responseCases } from '../../support/response-cases.js';
import { evidenceOf, pageUrl } from './evidence.js';

const read = (lines, options = {}) => traceOrigin(evidenceOf(lines, options), options.rules ?? []);

/** The name, with the reason in brackets where it is unconfirmed. */
function verdict(lines, options) {
  const { server } = read([lines].flat(), options);
  return server && (server.unconfirmed ? `${server.name} (${server.unconfirmed})` : server.name);
}

it.each(responseCases(new URL(pageUrl).hostname))('$what', ({ headers, status, requestCookie, ...right }) => {
  const { server, replayed } = read(headers, { status, cookie: requestCookie });
  const stated = right.guess && server?.unconfirmed ? undefined : server;
  expect(stated?.name ?? null).toBe(right.server);
  expect(stated?.unconfirmed).toBeUndefined();
  if (right.server) expect(replayed !== undefined).toBe(right.cached ?? false);
});

describe('a generic header', () => {
  it.each([
    ...['web1', 'WEB-02', '7', '10.0.0.7', '10.0.0.7:8080', '[2001:db8::7]:80', '127.0.0.1:8001', 'web.1', 's1'],
    ...['ip-10-0-3-7.eu-west-1.compute.internal', 'shop-7d9f8c6b5-x2k4p', 'i-0a1b2c3d4e5f67890', '3f2b8c1e9d4a'],
    ...[
      'app3.dc1.example.net',
      'cluster2-web4',
      'web-01-dc1',
      'php-03',
      'api-v2-07',
      'be_shop/web1',
      'http://10.0.0.7:80',
      'tomcat2',
    ],
  ])('states %s', (name) => expect(verdict(`X-Server: ${name}`)).toBe(name));

  it.each([
    ...['apollo', 'production', 'api-v2', 'k8s-prod', 's3', 'php74', 'us-east-1', 'shop-eu-west-2'],
    ...['pool1', 'web_pool_2', 'cluster-3', 'dc1', 'shop-1.4.2', 'origin.shop24.net', 'app:8080', 'default-shop-80'],
    ...['127.0.0.1:9000', 'unix:/run/php/php8.2-fpm.sock', 'apache2', 'be_shop/main', 'reload_20260101_120000_12.vdir'],
  ])('leaves %s unconfirmed', (name) => expect(verdict(`X-Server: ${name}`)).toBe(`${name} (oneValue)`));

  it.each([
    ...['default', 'boot.default', 'DEFAULT_BACKEND', 'localhost', 'localhost.localdomain', '_', 'unknown', 'true'],
    ...['<NOSRV>', 'be_shop/<NOSRV>', '%COMPUTERNAME%', '%{HOSTNAME}e', '${HOSTNAME}', '{{ inventory_hostname }}'],
    ...['Acme Shop 4', 'Apache-Coyote/1.1', 'shop/v2', 'nginx-1.22.1', 'AmazonS3', '2.4.1', '*.example.com'],
    ...['example.com', 'WWW.Example.com', 'example.com:443', 'https://example.com/', 'example.com.'],
    ...['varnish-02', 'cache01.fra', 'prod-lb1', 'edge-7', 'cache-fra1241-FRA'],
  ])('names nobody with %s', (value) => expect(verdict(`X-Server: ${value}`)).toBeUndefined());

  it.each(['marketing-site', 'app1_pool', 'shop-svc', 'static'])('takes %s for a pool', (name) => {
    expect(verdict(`X-Server: ${name}`)).toBe(`${name} (pool)`);
  });

  it('knows the site’s name from a subdomain, and several servers on the site’s address', () => {
    expect(verdict('X-Server-Name: shop24.com', { url: 'https://m.shop24.com/' })).toBeUndefined();
    expect(verdict('Proxy-Status: cdn; next-hop="example.com:443"')).toBeUndefined();
    expect(verdict('X-Server-Name: shop24', { url: 'https://m.shop24.com/' })).toBe('shop24 (oneValue)');
    expect(verdict('X-Server-Name: web1.shop24.com', { url: 'https://shop24.com/' })).toBe('web1.shop24.com');
    expect(verdict('X-Server-Name: 10.0.0.1', { url: 'http://10.0.0.1/' })).toBeUndefined();
    expect(verdict('X-Upstream: 10.0.0.1:8001', { url: 'http://10.0.0.1/' })).toBe('10.0.0.1:8001');
  });

  it.each(['BackendServer', 'Backend-Server', 'X-ServerName', 'XServer', 'NODE', 'X-ServedByHost', 'X-Served-ByHost'])(
    'is read when spelt %s',
    (header) => expect(verdict(`${header}: web1`)).toBe('web1'),
  );

  it.each([
    [['X-Backend: app_1', 'X-Served-By: web2'], '', 'web2'],
    [['X-Backend: vdir', 'Set-Cookie: SERVERID=web1'], '', 'web1'],
    [['X-Backend: vdir'], 'SERVERID=web1', 'web1 (carried)'],
    [['X-Backend: vdir', 'X-Server: apollo'], '', 'apollo (oneValue)'],
    [['X-ResponseOrigin: apollo', 'X-Server: web1'], '', 'apollo'],
    [['X-Zendesk-Origin-Server: classic-app'], '', 'classic-app'],
  ])('gives way to better evidence in %j %s', (lines, cookie, name) => expect(verdict(lines, { cookie })).toBe(name));

  it.each([
    [['X-Served-By: app-7', 'X-Cache: Miss from cloudfront'], 'app-7'],
    [['X-Served-By: app-7', 'X-Cache: TCP_MISS', 'X-Azure-Ref: 0a'], 'app-7'],
    [['X-Served-By: app-7, fra-12', 'X-Cache: MISS'], 'app-7'],
    [['X-Served-By: iad-3, fra-12', 'X-Cache: MISS, HIT'], undefined],
    [['X-Served-By: fra-12', 'X-Cache: MISS from fra-12'], undefined],
  ])('tells the caches in %j from the server', (lines, name) => expect(verdict(lines)).toBe(name));

  it('needs no proof under a rule', () => {
    const rules = [{ from: 'header', name: 'X-Backend' }];
    expect(verdict('X-Backend: vdir', { rules })).toBe('vdir');
    expect(verdict('X-Backend: <NOSRV>', { rules })).toBeUndefined();
  });
});

describe('a server that was only tried', () => {
  const [a, b, c] = ['10.0.0.1:80', '10.0.0.2:80', '10.0.0.3:80'];
  it.each([
    [[`X-Upstream: ${a}, ${b}`], 200, [a]],
    [[`X-Upstream: ${a}, ${b}, ${c}`, 'X-ResponseOrigin: web-03'], 500, [a, b]],
    [[`X-ResponseOrigin: ${a}, ${b}, app_pool`], 502, [a, b]],
    [[`X-Upstream: ${a}`], 502, [a]],
    [[`X-Upstream: ${a}`, 'X-Cache-Status: STALE', 'X-ResponseOrigin: web-02'], 200, [a]],
    [['Proxy-Status: cdn; error=connection_refused; next-hop="app1:80"'], 503, ['app1:80']],
    [[`X-Upstream: ${a}`, 'X-ResponseOrigin: web-01'], 502, undefined],
    [[`X-Upstream: ${a} : ${b}`], 200, undefined],
    [[`X-Upstream: ${a}`, `X-Upstream: ${b}`], 200, undefined],
    [[`X-Upstream: ${a}, ${b}`, 'X-Cache: HIT', 'Age: 30'], 200, undefined],
    [['X-ResponseOrigin: web-01, lb-1'], 200, undefined],
  ])('is listed from %j with %i', (lines, status, tried) => expect(read(lines, { status }).tried).toEqual(tried));

  it.each([
    [['X-Upstream: 10.0.0.1:80'], 502, '10.0.0.1:80'],
    [['X-Upstream-Addr: 10.0.0.1:80, 10.0.0.2:80'], 504, '10.0.0.2:80'],
    [['X-ResponseOrigin: 10.0.0.1:80, 10.0.0.2:80, app_pool'], 502, '10.0.0.2:80'],
    [['X-Backend-Server: 10.0.0.1:80'], 504, '10.0.0.1:80'],
    [['X-Upstream: 10.0.0.1:80', 'X-Cache-Status: STALE'], 200, '10.0.0.1:80'],
    [['Proxy-Status: cdn; error=connection_refused; next-hop="app1:80"'], 502, 'app1:80'],
    [['X-ResponseOrigin: app_pool'], 502, undefined],
    [['X-Upstream: backend1'], 502, 'backend1'],
    [['X-ResponseOrigin: 10.0.0.1:80 : -'], 200, undefined],
  ])('is no name in %j with %i', (lines, status, tried) => {
    const { server, withheld } = read(lines, { status });
    expect([server, withheld?.name]).toEqual([undefined, tried]);
  });

  it.each([
    ['X-Upstream: 10.0.0.1:80', 503, '10.0.0.1:80'],
    ['X-Upstream: 10.0.0.1:80', 500, '10.0.0.1:80'],
    ['X-ResponseOrigin: web-03', 502, 'web-03'],
    ['X-Server: web-03', 503, 'web-03'],
    ['X-Backend: web-03', 503, 'web-03 (tried)'],
    ['X-Backend-Server: 10.0.0.1:80, 10.0.0.2:80 : 10.0.0.3:80', 200, '10.0.0.3:80'],
  ])('differs from %s with %i', (line, status, name) => expect(verdict(line, { status })).toBe(name));
});

describe('two tiers', () => {
  it.each([
    [['X-ResponseOrigin: web-1', 'X-ResponseOrigin: front-1', 'Server: nginx'], 'web-1 (tiers)', ['front-1']],
    [['X-ResponseOrigin: front-1, web-1', 'Server: Apache/2.4'], 'web-1 (tiers)', ['front-1']],
    [['X-ResponseOrigin: a1, web-1', 'Server: nginx', 'Keep-Alive: timeout=5, max=100'], 'web-1 (tiers)', ['a1']],
    [['X-ResponseOrigin: lb-1, web-1', 'Server: nginx'], 'web-1 (tiers)', ['lb-1']],
    [['X-ResponseOrigin: web-1, mid-1, front-1'], 'web-1 (tiers)', ['front-1', 'mid-1']],
    [['X-ResponseOrigin: pod-a, 10.0.0.9:80, 10.0.0.1:80'], 'pod-a (tiers)', ['10.0.0.1:80']],
    [['X-ResponseOrigin: front-1, web-1', 'Via: 1.1 front-1'], 'web-1', ['front-1']],
    [['X-Server: web-1, front-1'], 'web-1 (tiers)', ['front-1']],
    [['X-ResponseOrigin: web-1, <CACHE>'], 'web-1', ['HAProxy']],
    [['X-ResponseOrigin: web-1 (rack 4, row 2)'], 'web-1 (rack 4, row 2)', []],
  ])('in %j', (lines, name, path) => {
    expect([verdict(lines), read(lines).hops.map((hop) => hop.name)]).toEqual([name, path]);
  });

  it('are told apart under a rule too', () => {
    expect(verdict('X-Pod: a, b', { rules: [{ from: 'header', name: 'X-Pod' }] })).toBe('a (tiers)');
  });
});

describe('cookies', () => {
  const session = 'AbCd_3-EfGhIjKlMnOp5QrS';
  const clone = '3f2b8c1e-9d4a-4e7b-8a6f-0c5d2e1b7a90';

  it.each([
    ['SRV=s3', 's3'],
    ['SRVNAME=alpha|Zx8a1', 'alpha'],
    [`JSESSIONID=${session}!-412938811!1788!1700000000000`, '-412938811'],
    [`JSESSIONID=${session}!412938811!NONE`, '412938811'],
    [`JSESSIONID=0001${session}:${clone}`, clone],
    [`JSESSIONID=0001${session}:18abcd695:18abcd700`, undefined],
    [`JSESSIONID=${session}~${session}`, undefined],
    [`JSESSIONID=${session}.localhost`, undefined],
    ['ROUTEID=.', undefined],
    ['SERVERID=${HOSTNAME}', undefined],
    ['persist=ffffffff50effd8445525d5f4f58455e445a4a423660', '83.231.227.149:80'],
    ['persist=rd5o00000000000000000000ffffc0000201o80', '192.0.2.1:80'],
    [`token=${'0a'.repeat(22)}`, undefined],
    ['_ga=1677787402.20480.1700', undefined],
    ['_TRAEFIK_BACKEND=4f2a91c70be3d512', undefined],
  ])('read %s, and keep nothing of a session', (cookie, name) => {
    expect(verdict(`Set-Cookie: ${cookie}`)).toBe(name);
    expect(verdict([], { cookie })).toBe(name && `${name} (carried)`);
    expect(JSON.stringify(evidenceOf([], { cookie }).cookies)).not.toContain(session);
  });

  it.each(['ApplicationGatewayAffinity', 'ApplicationGatewayAffinityCORS', 'GCLB', 'AWSELB', 'X-Mapping-abcd'])(
    'keep %s as a pin that names nobody',
    (name) => expect(evidenceOf([], { cookie: `${name}=4F2A` }).cookies).toEqual([{ name, value: '4F2A' }]),
  );

  it.each([502, 503, 504, 520, 521, 522, 523, 524, 530])(
    'name nobody on a %i unless the response set them',
    (status) => {
      expect(read([], { status, cookie: 'SERVERID=web1' })).toMatchObject({ withheld: { reason: 'gatewayError' } });
      expect(verdict([], { status, cookie: 'lb=web1', rules: [{ from: 'cookie', name: 'lb' }] })).toBeUndefined();
      expect(verdict('Set-Cookie: SERVERID=web2', { status, cookie: 'SERVERID=web1' })).toBe('web2');
    },
  );

  it.each([
    ['X-ResponseOrigin: <NOSRV>', 'SERVERID=web1'],
    ['X-ResponseOrigin: <CACHE>', 'SERVERID=web1'],
    ['Set-Cookie: persist=; Max-Age=0', 'persist=1677787402.20480.0000'],
  ])('steered nothing with %s', (line, cookie) => expect(verdict(line, { cookie })).toBeUndefined());
});

it.each([
  [['Server-Timing: cdn-cache; desc=HIT, edge; dur=1'], ['Akamai hit']],
  [['Server-Timing: cdn-cache; desc=MISS, origin; dur=20'], ['Akamai miss']],
  [['Server-Timing: cdn-cache-hit,cdn-pop;desc="FRA56"'], ['CloudFront hit']],
  [['Server-Timing: cfCacheStatus;desc="HIT"', 'CF-Ray: 1-AMS'], ['Cloudflare AMS hit']],
  [['Akamai-Cache-Status: Miss from child, RefreshHit from parent'], ['Akamai miss', 'Akamai parent hit']],
  [['Akamai-Cache-Status: NotCacheable from child'], ['Akamai miss']],
  [['Server: BunnyCDN-DE1-942', 'CDN-Cache: MISS'], ['Bunny DE1-942 miss']],
  [['CDN-Cache: HIT'], ['cache hit']],
  [['X-Sucuri-Cache: HIT'], ['Sucuri hit']],
  [['X-LSADC-Cache: hit'], ['LiteSpeed ADC hit']],
  [['X-Cache-Info: not cacheable; response specified "Cache-Control: no-cache"'], ['cache miss']],
  [['X-Cache-Info: caching'], ['cache miss']],
  [['X-Cache-Hits: 0, 12'], ['cache hit']],
  [['X-Cache-Hits: 0, 0'], []],
  [['X-Served-By: cache-fra1-FRA', 'X-Cache: HIT', 'X-Cache-Hits: 3', 'X-CDN: fastly'], ['Fastly cache-fra1-FRA hit']],
  [['X-Served-By: abc-tw-iad2-5-TWIAD2', 'X-Cache: HIT'], ['abc-tw-iad2-5-TWIAD2 hit']],
  [['X-Vercel-Cache: PRERENDER'], ['Vercel hit']],
  [['X-Vercel-Cache: REVALIDATED'], ['Vercel miss']],
  [
    ['Via: cache12.l2de2[0,0,200-0,H], cache3.l2de2[1,0], ens5.de3[12,200-0,M]'],
    ['ens5.de3 miss', 'cache3.l2de2', 'cache12.l2de2 hit'],
  ],
  [
    ['X-Cache: cp3066 miss, cp3067 hit/5', 'Server-Timing: host;desc="cp3067"'],
    ['cp3067 hit', 'cp3066 miss'],
  ],
  [['X-Azure-Ref: 20260101T000000Z-1', 'X-Cache: TCP_REMOTE_HIT'], ['Azure Front Door hit']],
  [
    ['X-CDN: Imperva', 'X-Dispatcher: dispatcher1euwest1'],
    ['Imperva', 'dispatcher1euwest1'],
  ],
  [['X-Pantheon-Styx-Hostname: styx-fe1-a-5c9'], ['styx-fe1-a-5c9']],
])('the hops in %j', (lines, path) => {
  const { hops, server, replayed } = read(lines);
  expect(hops.map(({ name, outcome }) => [name, outcome].join(' ').trim())).toEqual(path);
  expect([server, replayed !== undefined]).toEqual([undefined, path.some((hop) => hop.endsWith(' hit'))]);
});
