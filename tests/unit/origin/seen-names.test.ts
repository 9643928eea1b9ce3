import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { withIssued, withSetters } from '../../../src/affinity/ledger.js';
import { findCandidate, looksLikeServerName, maxTrailLength, maxTrails } from '../../../src/origin/name-candidates.js';
import { isStillUnconfirmed, noSeenNames, withSeenNames } from '../../../src/origin/seen-names.js';
import { nameServer } from '../../../src/origin/name-server.js';
import { evidenceOf } from './evidence.js';

const www = 'https://www.shop.test/';
const api = 'https://api.shop.test/';

/** A site that learns from each response that it is shown. */
function newSite() {
  const site = {
    seenNames: noSeenNames,
    ledger: [],
    read: (url, lines, options) => {
      const evidence = evidenceOf([lines].flat(), { url, seenNames: site.seenNames, ...options });
      const cookies = evidence.cookies.flatMap((cookie) =>
        cookie.attributes ? cookie : withSetters(site.ledger, evidence.address, [cookie]),
      );
      return nameServer({ ...evidence, cookies }, []);
    },
    show(url, lines, options) {
      const evidence = evidenceOf([lines].flat(), { url, ...options });
      site.ledger = withIssued(site.ledger, evidence.address, undefined, evidence.cookies);
      site.seenNames = withSeenNames(site.seenNames, evidence.address, {
        ...evidence,
        ...site.read(url, lines, options),
      });
    },
  };
  return site;
}

describe('a second value', () => {
  it.each([
    ['X-Backend: apollo', 'X-Backend: zeus'],
    ['X-Server: s3', 'X-Server: s1'],
    ['Set-Cookie: JSESSIONID=A.node0', 'Set-Cookie: JSESSIONID=B.node1'],
  ])('confirms %s', (doubtful, second) => {
    const site = newSite();
    site.show(www, doubtful);
    site.show(www, doubtful);
    const { server } = site.read(www, doubtful);
    expect(isStillUnconfirmed(server, 'www.shop.test', site.seenNames)).toBe(true);
    site.show(www, second);
    expect(site.read(www, doubtful).server).toEqual({ ...server, unconfirmed: undefined });
    expect(isStillUnconfirmed(server, 'www.shop.test', site.seenNames)).toBe(false);
  });

  it.each([
    [api, 'X-Backend: zeus'],
    ['https://www.shop.test:8443/', 'X-Backend: zeus'],
    [www, 'X-Server: zeus'],
    [www, 'X-Backend: APOLLO'],
    [www, 'X-Backend: default'],
    [www, 'X-Backend: static'],
  ])('is not one from %s in %s', (url, other) => {
    const site = newSite();
    site.show(www, 'X-Backend: apollo');
    site.show(url, other);
    expect(site.read(www, 'X-Backend: apollo').server.unconfirmed).toBe('oneValue');
  });

  it('points to the tier that varies, and leaves it unconfirmed', () => {
    const site = newSite();
    for (const name of ['web-1', 'web-2']) site.show(www, `X-ResponseOrigin: front, ${name}`);
    expect(site.read(www, 'X-ResponseOrigin: front, web-1').server).toMatchObject({
      name: 'web-1',
      unconfirmed: 'tiers',
    });
  });
});

describe('a carried cookie', () => {
  const cookie = 'SERVERID=web1';
  const shared = `${cookie}; Domain=shop.test`;

  it.each([
    ['another host set it', [[api, shared]], undefined],
    ['another port set it', [['https://www.shop.test:8443/', cookie]], undefined],
    [
      'another host overwrote it',
      [
        [www, shared],
        [api, shared],
      ],
      undefined,
    ],
    ['this host set it', [[www, cookie]], 'web1'],
    [
      'this host set it again',
      [
        [api, shared],
        [www, shared],
      ],
      'web1',
    ],
    [
      'this host has one of its own as well',
      [
        [www, cookie],
        [api, shared],
      ],
      'web1',
    ],
    ['the other host’s is for that host alone', [[api, cookie]], 'web1'],
    ['the other host’s has another value', [[api, 'SERVERID=web2; Domain=shop.test']], 'web1'],
    ['the browser refused the other host’s', [[api, `${cookie}; Domain=www.shop.test`]], 'web1'],
  ])('where %s', (_title, earlier, name) => {
    const site = newSite();
    for (const [url, line] of earlier) site.show(url, `Set-Cookie: ${line}`);
    expect(site.read(www, [], { cookie }).server?.name).toBe(name);
    expect(JSON.stringify(site.seenNames)).not.toContain('web1');
  });

  it('from elsewhere does not hide the host’s own', () => {
    const site = newSite();
    site.show(api, `Set-Cookie: ${shared}`);
    expect(site.read(www, [], { cookie: `${cookie}; SERVERID=web7` }).server.name).toBe('web7');
  });
});

describe('a header looks like a server’s name', () => {
  const inTurn = (values) => [...values, ...values];

  it.each([
    ['X-Pod', ['shop-01', 'shop-02']],
    ['x-pod-name', ['shop-7d9f8c6b5-x2k4p', 'shop-7d9f8c6b5-bqzwm', 'shop-7d9f8c6b5-9hh2c']],
    ['X-Container-Id', ['3f2b8c1e9d4a', 'c1e9d4a3f2b8']],
    ['X-Cluster-Node', ['a1', 'a2']],
    ['X-Real-Server', ['a1', 'a2']],
    ['X-Handled-By', ['apollo', 'zeus']],
    ['X-Acme', ['fe1.ams.example.net', 'fe2.ams.example.net']],
    ['X-Who', ['10.0.0.1:80', '10.0.0.2:80']],
    ['X-EC2', ['i-0a1b2c3d4e5f67890', 'i-0f1e2d3c4b5a69788']],
  ])('when %s returns to %j', (header, values) => expect(looksLikeServerName(header, inTurn(values))).toBe(true));

  it.each([
    ['X-Pod', ['shop-01', 'shop-01']],
    ['X-Pod', ['1', '2']],
    ['X-Took', ['12ms', '9ms']],
    ['X-Generated', ['2026-01-01T10:00:00Z', '2026-01-01T10:00:01Z']],
    ['X-Acme', ['HIT', 'MISS']],
    ['X-Acme', ['mobile', 'desktop']],
    ['X-Acme', ['v1.2', 'v1.3']],
    ['X-Acme', ['k3j4h5g6f7', 'a8Kd93jLq2']],
    ['X-Node-Token', ['web-1', 'web-2']],
    ['X-Worker', ['0123456789abcdef0123', 'fedcba98765432100123']],
    ['X-Order-Id', ['order-1', 'order-2']],
    ['X-Client-IP', ['192.0.2.1', '192.0.2.2']],
    ['X-Variant', ['test-1', 'test-2']],
    ['X-Build', ['build-41', 'build-42']],
    ['X-Region', ['fra1', 'iad1']],
    ['X-Edge-Node', ['fra1', 'iad1']],
    ['X-Acme', ['cache-01', 'cache-02']],
    ['X-Node-Zone', ['fra1', 'iad1']],
    ['X-Firefox-Spdy', ['h2', 'h3']],
    ['Server', ['acme1', 'acme2']],
    ['ETag', ['a-1', 'a-2']],
    ['X-Amz-Cf-Pop', ['IAD89-C1', 'IAD89-C2']],
  ])('but not when %s returns to %j', (header, values) =>
    expect(looksLikeServerName(header, inTurn(values))).toBe(false),
  );

  it('but never when it only counts up', () => {
    fc.assert(
      fc.property(
        fc.array(fc.nat(9)),
        (numbers) =>
          !looksLikeServerName(
            'X-Pod',
            numbers.sort().map((n) => `web-${n}`),
          ),
      ),
    );
  });
});

describe('the offer', () => {
  const showPods = (site, url, more = [], options = {}) => {
    for (const pod of ['shop-02', 'shop-01', 'shop-02', 'shop-01']) site.show(url, [`X-Pod: ${pod}`, ...more], options);
  };

  it('is of the first host that has one', () => {
    const site = newSite();
    showPods(site, api);
    expect(findCandidate(site.seenNames, ['www.shop.test'])).toBeUndefined();
    showPods(site, www);
    expect(findCandidate(site.seenNames, ['www.shop.test', 'api.shop.test'])).toEqual({
      host: 'www.shop.test',
      header: 'X-Pod',
      values: ['shop-01', 'shop-02'],
    });
  });

  it.each([
    [['X-ResponseOrigin: web-1'], {}],
    [['Age: 5'], {}],
    [[], { fromCache: true }],
  ])('learns nothing from responses with %j %j', (more, options) => {
    const site = newSite();
    showPods(site, www, more, options);
    expect(site.seenNames).toBe(noSeenNames);
  });

  it('is still found after a long stay on one server, which costs nothing', () => {
    const site = newSite();
    for (let count = 0; count < 2; count++) site.show(www, 'X-Pod: shop-01');
    const settled = site.seenNames;
    for (let count = 0; count < 100; count++) site.show(www, 'X-Pod: shop-01');
    expect(site.seenNames).toBe(settled);
    showPods(site, www);
    expect(findCandidate(site.seenNames, ['www.shop.test']).header).toBe('X-Pod');
  });

  it('keeps no secret, and gives up on a header that never repeats', () => {
    const site = newSite();
    const secrets = [
      'X-Auth-Token: SECRET-1',
      'X-Node-Key: SECRET-1',
      'Set-Cookie: a=SECRET-1',
      'X-Node-Ref: SECRETa8Kd93jLq2Zx7Yw6',
    ];
    for (let count = 0; count < 2 * maxTrailLength; count++) site.show(www, [`X-Job: job-${count}`, ...secrets]);
    expect(site.seenNames.trails).toEqual([{ host: 'www.shop.test', header: 'X-Job', values: [] }]);
  });

  it('follows a bounded number of headers', () => {
    const site = newSite();
    for (let count = 0; count < 2 * maxTrails; count++) site.show(www, `X-Acme${count}: web-1`);
    expect(site.seenNames.trails).toHaveLength(maxTrails);
  });
});
