import { expect, test } from 'vitest';
import { withoutSites } from '../../../src/page/history/without-sites.js';
import { SimulatedExtension } from '../../support/simulated-extension.js';

const isMail = ({ hostname }) => hostname === 'mail.test';

test.each(['https://mail.test/a?b', 'blob:https://mail.test/1', 'about:reader?url=https%3A%2F%2Fmail.test%2Fa'])(
  'of %s only a commit without its address is kept',
  (url) => {
    expect(withoutSites({ kind: 'started', url }, isMail)).toBeUndefined();
    expect(withoutSites({ kind: 'committed', url, documentId: 'a' }, isMail)).toEqual({
      kind: 'committed',
      url: '',
      documentId: 'a',
    });
  },
);

test.each([
  ['https://mail.test/inbox', '•••'],
  ['/login?next=https%3A%2F%2Fmail.test%2Finbox', '/login?next=•••'],
  ['<wss://MAIL.test/a>; rel=x, <https://mail.test.shop.test/>', '<•••>; rel=x, <https://mail.test.shop.test/>'],
])("another site's header %s is kept as %s", (value, kept) => {
  const fact = { kind: 'sent', url: 'https://shop.test/', headers: [{ name: 'Any', value }] };
  expect(withoutSites(fact, isMail).headers[0].value).toBe(kept);
});

test('a host that becomes ignored while the background sleeps leaves the pages that called it', async () => {
  const extension = await SimulatedExtension.start();
  await extension.visit('https://www.shop.test/', {});
  await extension.request('https://pay.shop.test/card', { server: 'till-4', headers: { 'X-Build': '7' } });
  await extension.request('/cart', { server: 'web-02', status: 500 });
  await extension.request('https://pay.shop.test/card', { server: 'till-5', headers: { 'Set-Cookie': 'SERVERID=t5' } });
  const stored = () => JSON.stringify(extension.world.session);
  expect(stored()).toContain('till-4');

  extension.world.local.settings = { version: 2, ignoredSites: ['pay.shop.test'] };
  await extension.wake();
  extension.api.storage.local.onChanged.emit({ settings: {} });
  await extension.settle();
  expect(stored().match(/.{0,60}(?:pay\.shop|till-)/g)).toBeNull();
  expect(extension.tooltip).toContain('Failed request: 500 from web-02, /cart');
});

test('a former alias is not among the names that a site is remembered by', async () => {
  const extension = await SimulatedExtension.start({ servers: [{ site: 'shop.test', name: 'web-01', alias: 'Ada' }] });
  await extension.visit('https://shop.test/', { server: 'web-01' });
  await extension.api.storage.local.set({ settings: { version: 2 } });
  await extension.settle();
  expect(extension.world.session['site:ordinary:shop.test']).not.toContain('Ada');
  expect(extension.tab.badge).toBe('01');
});

test('the report lists only this site’s pages, and of those the ones that failed', async () => {
  const extension = await SimulatedExtension.start();
  for (const url of ['https://bank.test/reset/abc', 'https://shop.test/a', 'https://shop.test:8443/b']) {
    await extension.visit(url, { server: 'web-01', status: 404 });
  }
  await extension.visit('https://shop.test/fine', { server: 'web-01' });
  await extension.visit('https://www.shop.test/c', { server: 'web-02' });
  expect((await extension.popup()).report.split('Pages:\n')[1]).toBe('  404 https://shop.test/a: web-01\n');
});
