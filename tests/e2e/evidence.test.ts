import { test } from '../support/e2e.js';
import { expectText } from '../support/popup.js';

test('another header names the server, and the popup says which', async ({ tab, site }) => {
  await tab.visit(site.on('/', { headers: { 'X-Upstream': ['192.168.1.1:80', '192.168.1.2:80'] } }));
  await tab.shows('Server: 192.168.1.2:80', '2');
  await expectText(await tab.popup(), '.facts li:first-child').toBe('X-Upstream');
});

test('a cookie from an earlier page counts, until a new one is set or the cache answers', async ({ tab, site }) => {
  const cookies = ['a=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT', 'BIGipServerpool=1677787402.36895.0000', 'b=2'];
  await tab.visit(site.on('/first', { headers: { 'Set-Cookie': cookies } }));
  await tab.shows('Server: 10.1.1.100:8080 (from cookie)', '100');
  const cacheable = site.on('/kept', { headers: { 'Cache-Control': 'max-age=600' } });
  await tab.visit(cacheable);
  await tab.keepsShowing('Server: 10.1.1.100:8080 (from cookie) (unconfirmed)', '100');

  await tab.visit(site.on('/moved', { headers: { 'Set-Cookie': 'BIGipServerpool=1694564618.36895.0000' } }));
  await tab.shows('Server: 10.1.1.101:8080 (from cookie)', '101');
  await tab.visit(cacheable);
  await tab.shows('No server name in the response', '');
});
