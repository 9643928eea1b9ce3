import { describe, expect, test } from 'vitest';
import { applicationAt, placeCarried } from '../../../src/affinity/application.js';
import { cookiesOf, pinsServer } from '../../../src/affinity/ledger.js';
import { planMove } from '../../../src/affinity/plan-switch.js';
import { planRelease, routedAddresses } from '../../../src/affinity/routes.js';
import { findPins } from '../../../src/survey/sample/find-pins.js';
import { at, held, ledgerOf, pinsOf, set, settingsWith } from './pins.js';

function move(server, { pins = [], jar = [], address = at('/'), current, routes }) {
  const application = applicationAt(pins, address, current);
  const plan = planMove(server, { address, application, settings: settingsWith(routes), pins, held: jar, now: 0 });
  return plan.changes?.map(({ after }) => after) ?? plan;
}

describe('the application at an address', () => {
  const admin = { path: '/admin' };
  const pins = pinsOf(
    ['web-1', set('route', 's1')],
    ['web-2', set('route', 's2')],
    ['admin-1', set('route', 's1', admin)],
    ['admin-2', set('route', 's2', admin)],
    ['api-1', set('SRV', 'x')],
    ['api-2', set('SRV', 'y')],
  );

  test.each([
    ['/', 'web-1', ['web-1', 'web-2']],
    ['/administrator', 'web-1', ['web-1', 'web-2']],
    ['/admin', 'admin-2', ['admin-1', 'admin-2']],
    ['/admin/users', undefined, ['admin-1', 'admin-2']],
    ['/api/cart', 'api-1', ['api-1', 'api-2']],
  ])('%s, answered by %s, has only its own pool', (path, current, servers) => {
    expect(applicationAt(pins, at(path), current).pins.map(({ server }) => server)).toEqual(servers);
  });

  test("a switch leaves alone the same name on another path or domain, and a longer name's equal value", () => {
    const jar = [
      held('route', 's2', admin),
      held('route', 's2', { ...admin, domain: 'shop.test' }),
      held('route_reports', 's2', admin),
      held('route', 's2'),
    ];
    expect(move('admin-1', { pins, jar, address: at('/admin/'), current: 'admin-2' })).toEqual([
      held('route', 's1', admin),
    ]);
  });

  test('a server in two applications keeps a cookie for each', () => {
    const shared = pinsOf(['a', set('route', '1'), set('route', '2', admin)]);
    expect(move('a', { pins: shared })).toEqual([held('route', '1')]);
    expect(move('a', { pins: shared, address: at('/admin') })).toEqual([held('route', '2', admin)]);
  });

  test('a cookie with no Path, learnt in one folder, works in another', () => {
    const shop = { path: '/shop' };
    const loose = pinsOf(['a', set('SRV', '1'), set('SRV', '1', shop)], ['b', set('SRV', '2')]);
    expect(move('b', { pins: loose, address: at('/shop/cart'), current: 'a' })).toEqual([held('SRV', '2', shop)]);
  });

  test.each(['10.0.4.2', 'intranet', '[::1]'])('Domain=%s is a host-only cookie', (domain) => {
    const pins = pinsOf(['a', set('SRV', '1', { domain })]);
    expect(move('a', { pins, address: at('/', `http://${domain}:8080`) })).toEqual([held('SRV', '1')]);
  });
});

describe('a cookie that was only sent', () => {
  const placed = (carried, jar, ledger = []) =>
    placeCarried(ledger, { address: at('/'), server: 'me', carried }, jar, 0);
  const place = (jar, ledger) =>
    placed(
      jar.map(({ name, value }) => ({ name, value, server: value })),
      jar,
      ledger,
    ).map(({ name, attributes }) => `${name} ${attributes.path}`);

  test('counts where its path is the longest', () =>
    expect(place([held('route', 'x', { path: '/admin' }), held('route', 'y')])).toEqual(['route /admin']));

  test('counts with its twin', () =>
    expect(place([held('AWSALB', 'x'), held('AWSALBCORS', 'x')])).toEqual(['AWSALB /', 'AWSALBCORS /']));

  test("beside another balancer's counts only if something tells them apart", () => {
    const jar = [held('SRV', 'x'), held('route', 'y')];
    expect(place(jar)).toEqual([]);
    expect(place(jar, ledgerOf(['other', { ...set('route', 'y'), server: 'y' }]))).toEqual(['SRV /']);
    expect(place([held('SRV', 'me'), held('route', 'y')])).toEqual(['SRV /']);
  });

  test('does not count once the browser has lost one of them', () => {
    const sent = ['x', 'y'].map((value) => ({ name: 'route', value }));
    expect(placed(sent, [held('route', 'y')])).toEqual([]);
  });
});

describe('sessions', () => {
  const pins = pinsOf(['a', set('sticky-session', '1'), set('lb', '1')], ['b', set('sticky-session', '2')]);

  test.each([
    ['AWSALBCORS', 'x', true],
    ['sticky-session', '2', true],
    ['lb', 'of a server that has gone', true],
    ['lane', 'blue', true],
    ['sticky-session', 'signed-in', false],
    ['JSESSIONID', 'ABC.node1', false],
    ['ROUTEID', 'ABC.node1', false],
    ['basket', '1', false],
  ])('%s=%s pins a server: %s', (name, value, pinning) => {
    expect(pinsServer({ name, value }, pins, settingsWith({ c: { cookie: 'lane', value: 'canary' } }))).toBe(pinning);
  });

  test('a value that may be a session is never overwritten, by a pin or by a route', () => {
    expect(move('b', { pins, jar: [held('sticky-session', '1')] })).toEqual([held('sticky-session', '2')]);
    for (const [name, value] of [
      ['sticky-session', 'signed-in'],
      ['ROUTEID', 'ABC.node1'],
    ]) {
      const routes = { c: { cookie: name, value: '.node2' } };
      expect(move('c', { routes, jar: [held(name, value)] })).toEqual({ refusal: 'session', cookie: name });
    }
    expect(move('b', { pins, jar: [held('sticky-session', 'signed-in')] })).toMatchObject({ refusal: 'session' });
  });

  test("a survey keeps a known cookie's twin, and not the application's own note", () => {
    const samples = ['a', 'b', 'a', 'b'].map((server, index) => ({
      server,
      startedAt: index * 2000,
      endedAt: index * 2000 + 1,
      affinityCookies: [set('SERVERID', server)],
      otherCookies: [set('xs', server), set('served_by', `host-${server}`), set('my_session', `u${index}`)],
    }));
    expect(cookiesOf(findPins(samples), 'a')).toEqual([set('SERVERID', 'a'), set('xs', 'a')]);
  });
});

describe('routes', () => {
  test.each([
    ['https://shop.test', 'https://shop.test/a', true],
    ['https://shop.test', 'wss://shop.test/', true],
    ['http://shop.test', 'https://shop.test/', true],
    ['http://[::1]:81', 'http://me:pw@[::1]:81/', true],
    ['https://shop.test', 'http://shop.test/', false],
    ['https://shop.test', 'https://shop.test:444/', false],
    ['https://shop.test', 'https://shop-test/', false],
    ['https://shop.test', 'https://a.shop.test/', false],
    ['https://shop.test', 'https://shop.test.other.test/', false],
    ['https://shop.test', 'https://shop.test@other.test/', false],
    ['https://shop.test', 'https://other.test/@shop.test/?https://shop.test/', false],
  ])('a header for %s goes to %s: %s', (origin, url, goes) => {
    expect(new RegExp(routedAddresses(new URL(origin))[0].regexFilter).test(url)).toBe(goes);
  });

  test('a cookie goes where the balancer or the browser has it, and otherwise meets its prefix', () => {
    const routed = (cookie, situation) => move('c', { routes: { c: { cookie, value: '9' } }, ...situation });
    const wide = { domain: 'shop.test', httpOnly: true };
    expect(routed('SRV', { pins: pinsOf(['a', set('SRV', '1', wide)]) })).toEqual([held('SRV', '9', wide)]);
    expect(routed('lane', { jar: [held('lane', '1', wide)] })).toEqual([held('lane', '9', wide)]);
    const pins = pinsOf(['a', set('SRV', '1', { path: '/admin' })]);
    const address = at('/admin', 'https://shop.test');
    expect(routed('lane', { pins, address })).toEqual([held('lane', '9', { secure: true, path: '/admin' })]);
    expect(routed('__Host-lane', { pins, address })).toEqual([held('__Host-lane', '9', { secure: true })]);
  });

  test.each([
    ['c', [held('SRV', 'a')], [held('SRV', 'a')]],
    ['unknown', [held('SRV', 'a')], [held('SRV', 'a')]],
    ['c', [], [held('SRV', 'c', { expires: 1 })]],
    ['b', [held('SRV', 'a')], []],
  ])('when a header ends with SRV=%s, case %#', (value, pinnedBy, written) => {
    const pins = pinsOf(...['a', 'b', 'c'].map((server) => [server, set('SRV', server)]));
    expect(planRelease({ server: 'c', pinnedBy }, [held('SRV', value), held('basket', '1')], pins)).toEqual(written);
  });
});
