import { describe, expect, test } from 'vitest';
import { pinsOn, withIssued } from '../../../src/affinity/ledger.js';
import { switchOutcome } from '../../../src/page/switch-outcome.js';
import { offerAt, otherOffers, whyNoSwitch } from '../../../src/survey/tab/switch-offers.js';
import { at, pinsOf, set, settingsWith } from '../affinity/pins.js';

describe('what the popup says', () => {
  const call = (host, server, path, time = 5) => ({
    own: true,
    host,
    origin: `http://${host}`,
    server,
    failures: [],
    successes: [{ path, time }],
  });
  const tabWith = ({ pins = [], cookies = [], groups = [], server = {} } = {}) => ({
    page: { documentId: 'new', address: at('/'), response: { server: { name: 'a', ...server }, cookies, time: 5 } },
    requests: { groups },
    settingsOf: () => ({ ...settingsWith(), seenNames: { ledger: pins.flatMap((pin) => pin.cookies) } }),
  });

  test('offers a pool under a path that the page called, and its own pool only once', () => {
    const api = { path: '/api' };
    const pins = pinsOf(
      ...['a', 'b'].map((name) => [name, set('SRV', name)]),
      ...['x', 'y'].map((name) => [name, set('SRV', name, api)]),
    );
    const groups = [call('www.shop.test', 'a', '/app.js'), call('www.shop.test', 'x', '/api/cart')];
    const offers = otherOffers([at('/')], tabWith({ pins, groups }));
    expect(offers.map(({ application, targets }) => [application.path, targets])).toEqual([['/api', ['y']]]);
  });

  test("an API host is switched by the scheme that it was called with, whatever the page's", () => {
    const api = at('/cart', 'https://api.shop.test');
    const ledger = ['x', 'y'].reduce((all, name) => withIssued(all, api, name, [set('SRV', name)]), []);
    const groups = [{ ...call(api.host, 'x', '/cart'), origin: api.origin }];
    const offers = otherOffers([at('/')], tabWith({ pins: pinsOn(ledger, api), groups }));
    expect(offers.map(({ address }) => address.href)).toEqual([api.href]);
  });

  const met = (name, more) => ({ name, count: 5, cached: 0, ...more });
  const pinned = (attributes) => [met('a'), met('b', { pin: set('SRV', 'b', attributes) })];
  test.each([
    [undefined, {}, []],
    [undefined, {}, pinned()],
    [['Cookie'], {}, [met('a'), met('b')]],
    [['Alone', 'a'], {}, [met('a')]],
    [['Cached'], {}, [met('a', { cached: 5 })]],
    [['Some', 'c'], {}, [...pinned(), met('c')]],
    [['Path', 'SRV', '/app'], {}, pinned({ path: '/app' })],
    [['Secure', 'SRV'], {}, pinned({ secure: true })],
    [['Domain', 'SRV', 'op.test'], {}, pinned({ domain: 'op.test' })],
    [['Shared', 'AWSELB'], { cookies: [set('AWSELB', '1')] }, [met('a'), met('b')]],
    [['Session', 'JSESSIONID'], { cookies: [{ name: 'JSESSIONID', server: 'a' }] }, []],
    [['Pattern', 'node'], { cookies: [{ name: 'node', server: 'a', byRule: true }] }, []],
  ])('gives the reason %j', (expected, shown, servers) => {
    const pins = pinsOf(...servers.flatMap(({ name, pin }) => (pin ? [[name, pin]] : [])));
    const tab = tabWith({ ...shown, pins });
    const why = whyNoSwitch(offerAt(at('/'), tab), tab, { state: 'done', servers, pins });
    expect(why && [why.reason, ...why.details]).toEqual(expected);
  });

  test.each([
    ['held', 'www', {}],
    ['unproven', 'www', { server: { unconfirmed: 'tried' } }],
    ['unproven', 'api', {}],
    ['unproven', 'api', { groups: [call('api.shop.test', 'a', '/v1', 0)] }],
    ['missed', 'api', { groups: [call('api.shop.test', 'a', '/v1'), call('api.shop.test', 'b', '/v1', 6)] }],
  ])('a switch is %s on %s, case %#', (outcome, host, shown) => {
    const address = `http://${host}.shop.test/`;
    const made = { server: 'a', address, application: address, fromDocument: 'old', time: 1 };
    expect(switchOutcome(made, tabWith(shown)).outcome).toBe(outcome);
  });
});
