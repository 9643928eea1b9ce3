import { expect, test } from 'vitest';
import { domainOf } from '../../../src/sites/domains.js';
import { withPin } from '../../../src/sites/pins.js';

const attributes = { path: '/', secure: false, httpOnly: true, partitioned: false };
const sent = (value) => [{ name: 'SERVERID', value }];
const set = (value) => [{ name: 'SERVERID', value, attributes }];
const pinsOf = (...reports) => reports.reduce((pins, [server, cookies]) => withPin(pins, server, cookies), []);

test("a pin keeps the balancer's attributes when the cookie is later only sent", () => {
  const pins = pinsOf(['web-01', set('a')]);
  expect(withPin(pins, 'web-01', sent('a'))).toBe(pins);
  expect(pinsOf(['web-01', sent('a')], ['web-01', set('a')])).toEqual(pins);
});

test('a cookie without its value, as a session cookie is kept, pins nothing', () => {
  expect(pinsOf(['node1', [{ name: 'JSESSIONID', server: 'node1' }]])).toEqual([]);
});

test('a value that the balancer ignores pins neither server', () => {
  expect(pinsOf(['web-01', sent('a')], ['web-02', sent('a')])).toEqual([]);
});

test('a server that stands in for another does not take its pin', () => {
  expect(pinsOf(['web-01', set('a')], ['web-02', sent('a')])).toEqual([{ server: 'web-01', cookies: set('a') }]);
});

test.each([
  ['api.shop.co.uk', 'shop.co.uk'],
  ['shop.azurewebsites.net', 'shop.azurewebsites.net'],
  ['10.0.4.2', '10.0.4.2'],
  ['intranet', 'intranet'],
])('%s belongs to %s', (host, site) => expect(domainOf(host)).toBe(site));
