import { expect, test } from 'vitest';
import { SimulatedExtension } from '../../support/simulated-extension.js';

const shop = 'https://www.shop.test/';

test('with only an edge known, the badge is empty and the edge is named', async () => {
  const extension = await SimulatedExtension.start();
  await extension.visit(shop, { headers: { 'CF-Ray': '230b030023ae2822-SJC', 'CF-Cache-Status': 'HIT' } });
  const line = 'No server name, via Cloudflare SJC (hit)';
  expect([extension.tooltip[0], extension.tab.badge]).toEqual([line, '']);
  expect(/<h1.*?<\/h1>/.exec((await extension.popup()).html)[0]).toContain(line);
});

test('what a cookie rule read is forgotten with the rule', async () => {
  const rule = { site: 'shop.test', cookie: 'node' };
  const extension = await SimulatedExtension.start({ rules: [rule] });
  await extension.visit(shop, { headers: { 'Set-Cookie': 'node=mine~app-09' } });
  expect([extension.tooltip[0], extension.tab.badge]).toEqual(['Server: mine~app-09 (from cookie)', '09']);
  await extension.api.storage.local.set({ settings: { version: 2, rules: [{ ...rule, pattern: '~(.+)' }] } });
  await extension.settle();
  expect([extension.tooltip[0], extension.tab.badge]).toEqual(['Server: app-09 (from cookie)', '09']);
  expect(JSON.stringify(extension.world.session)).not.toContain('mine~');
});
