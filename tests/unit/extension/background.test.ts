import { expect, test, vi } from 'vitest';
import { keepCookie } from '../../support/simulated-browser.js';
import { SimulatedExtension } from '../../support/simulated-extension.js';

const shop = 'https://www.shop.test/';
const pinnedTo = (server) => ({ server, headers: { 'Set-Cookie': `SERVERID=${server}; Path=/` } });

test.each([
  ['site', { server: 'web-01' }],
  ['domain', { headers: { 'X-Backend': 'apollo' } }],
])('with 300 hosts stored, a background that has woken forgets the oldest %s', async (kind, reply) => {
  const extension = await SimulatedExtension.start();
  const visit = (number) => extension.visit(`https://shop-${number}.test/`, reply);
  // The newest hosts come first in the order of the keys.
  for (let number = 499; number >= 200; number--) await visit(number);
  await extension.wake();
  await visit(500);

  const stored = Object.keys(extension.world.session).filter((key) => key.startsWith(`${kind}:`));
  expect(stored).toHaveLength(300);
  expect([499, 498, 200, 500].map((number) => stored.join().includes(`shop-${number}.`))).toEqual([
    false,
    true,
    true,
    true,
  ]);
});

test('an alias whose site is written with :443 is used in findings, failures and the report', async () => {
  const servers = ['web-01', 'web-02'].map((name, index) => ({
    site: 'www.shop.test:443',
    name,
    alias: ['Ada', 'Bob'][index],
  }));
  const extension = await SimulatedExtension.start({ servers });
  await extension.visit(shop, { server: 'web-01', headers: { ...pinnedTo('web-01').headers, 'X-Build': '7.2.0' } });
  await extension.request('/app.js', { server: 'web-02', status: 404, headers: { 'X-Build': '7.1.9' } }, 'script');
  await extension.request('/cart', pinnedTo('web-02'));

  expect(extension.tooltip.slice(2)).toEqual([
    'Failed request: 404 from Bob, /app.js',
    'Mixed builds: page from 7.2.0 on Ada, /app.js from 7.1.9 on Bob',
    expect.stringMatching(/^Moved from Ada.*\/cart.*Bob/),
  ]);
  expect((await extension.popup()).report).toContain('www.shop.test, Bob: 2, 1 failed');
});

test.each([
  ['has no way to the server', 'web-09', false],
  ['the browser refuses', 'web-01', true],
])('a switch that %s leaves the route in force', async (_, server, refusesCookies) => {
  const route = { header: 'X-Canary', value: 'always' };
  const extension = await SimulatedExtension.start({ servers: [{ site: 'www.shop.test', name: 'canary', route }] });
  await extension.visit(shop, pinnedTo('web-01'));
  await extension.order('switchServer', { server: 'canary' });
  await extension.visit(shop, { server: 'canary' });

  extension.world.refusesCookies = refusesCookies;
  await expect(extension.order('switchServer', { server })).rejects.toThrow();
  await extension.settle();
  expect(extension.world.rules).toMatchObject([{ action: { requestHeaders: [route] } }]);
  expect(extension.tooltip.at(-1)).toMatch(/^Route to canary/);
});

test('an API host is offered for a switch and a survey by the scheme that it was called with', async () => {
  const extension = await SimulatedExtension.start();
  await extension.visit('http://www.shop.test/', { server: 'web-01' });
  for (const server of ['api-01', 'api-02']) await extension.request('https://api.shop.test/cart', pinnedTo(server));

  expect((await extension.popup()).text).toContain('Switch to api-01');
  await expect(extension.order('startSurvey', { url: 'http://api.shop.test/cart', count: 1 })).rejects.toThrow();
});

test.each([
  '/a;jsessionid=SECRET',
  '/a?access_token=SECRET',
  '/a?x=1&api_key=SECRET#id_token=SECRET',
  '/callback?code=SECRET123&state=SECRET456',
  '/login?next=%2Fa%3Ftoken%3DSECRET',
  '/(S(SECRETSECRETSECRET00))/a.aspx',
  '/reset-password/SECRETx9fK2mPv7LtR4wN',
  '/action?mode=resetPassword&oobCode=SECRETx9fK2mPv7LtR4wN',
  '/files/a.zip?X-Amz-Signature=SECRET&X-Amz-Credential=SECRET',
])('the secret in %s is neither stored nor copied', async (path) => {
  const extension = await SimulatedExtension.start();
  const headers = { ...pinnedTo('web-01').headers, 'X-Build': '7', Location: path, Refresh: `5; url=${path}` };
  await extension.visit(new URL(path, shop).href, { server: 'web-01', headers });
  await extension.request(path, { server: 'web-02', status: 500, headers });
  await extension.survey(() => ({ server: 'web-01', headers }));

  const { text, report } = await extension.popup();
  expect(extension.tooltip[0]).toBe('Server: web-01');
  expect(JSON.stringify([extension.world.session, extension.tooltip, text, report]).match(/.{0,60}SECRET/g)).toBeNull();
});

test('what a cookie rule read is forgotten with the rule, also by a background that its removal woke', async () => {
  const extension = await SimulatedExtension.start({ rules: [{ site: 'www.shop.test', cookie: 'basket' }] });
  await extension.visit(shop, { headers: { 'Set-Cookie': 'basket=private-7' } });
  expect(extension.tooltip[0]).toBe('Server: private-7 (from cookie)');

  const settings = { version: 2 };
  extension.world.local.settings = settings;
  await extension.wake();
  extension.api.storage.local.onChanged.emit({ settings });
  await extension.settle();
  expect(JSON.stringify(extension.world.session)).not.toContain('private-7');
});

test("a cookie that each call merely sends is looked up in the browser's jar once", async () => {
  const extension = await SimulatedExtension.start();
  keepCookie(extension.world, { url: 'https://www.shop.test/', name: 'SERVERID', value: 's1' });
  const lookUps = vi.spyOn(extension.api.cookies, 'getAllCookieStores');
  await extension.visit('https://www.shop.test/', { server: 'web-01' });
  expect(lookUps).toHaveBeenCalledTimes(1);

  await extension.request('/cart', { server: 'web-01' });
  const stored = extension.world.session['domain:ordinary:shop.test'];
  expect(stored).toContain('"leadsTo":"web-01"');
  await extension.request('/cart', { server: 'web-01' });
  expect(extension.world.session['domain:ordinary:shop.test']).toBe(stored);
  expect(lookUps).toHaveBeenCalledTimes(1);
});

test('an API host is not offered for a survey at a path whose secret was masked', async () => {
  const extension = await SimulatedExtension.start();
  await extension.visit(shop, { server: 'web-01' });
  await extension.request('https://api.shop.test/items', { server: 'api-01' });
  await extension.request('https://api.shop.test/session/Zq8xK2mPv9LtR4wN7bYc', { server: 'api-01' });
  expect((await extension.popup()).html).toMatch(/<button[^>]* title="[^"]*api\.shop\.test\/items"/);
});
