import { expect, test } from 'vitest';
import { SimulatedExtension } from '../../support/simulated-extension.js';

const shop = 'https://www.shop.test/';
const lately = 'Failed request: 500 from api-03, /cart (2 of 2 in the last 10 minutes)';

async function withSickApi() {
  const extension = await SimulatedExtension.start();
  await extension.visit(shop, {});
  for (const server of ['api-01', 'api-03', 'api-03']) {
    await extension.request('https://api.shop.test/cart', { server, status: server === 'api-03' ? 500 : 200 });
  }
  return extension;
}

test('an API host’s record outlasts pages and a stopped background, and then ages', async () => {
  const extension = await withSickApi();
  await extension.wake();
  await extension.visit(`${shop}about`, {});
  expect(extension.tooltip.slice(2)).toEqual([lately]);
  const { text, report } = await extension.popup();
  expect(text).toContain('api-03 failed 2 of 2 requests in the last 10 minutes; the others none.');
  expect(report).toContain('api.shop.test, api-01: 1 answered');

  await extension.settle(600_000);
  extension.api.alarms.onAlarm.emit({ name: 'health' });
  await extension.settle();
  expect([extension.tooltip.slice(2), extension.tab.icon[16]]).toEqual([[], '/icons/16.png']);
});

test('a site that names no server has no record', async () => {
  const extension = await SimulatedExtension.start();
  await extension.visit(shop, { status: 503 });
  expect(extension.tooltip.slice(2)).toEqual(['Failed request: 503, /']);
  expect(Object.keys(extension.world.session).filter((key) => key.startsWith('health:'))).toEqual([]);
});

test('a site keeps its labels and its record while one of its tabs is open', async () => {
  const extension = await withSickApi();
  for (const server of ['web-01', 'api-01']) await extension.visit(shop, { server });
  const { badge } = extension.tab;
  extension.world.tabs.set(2, {});
  extension.tabId = 2;
  for (let host = 0; host < 310; host++) await extension.visit(`https://other-${host}.test/`, { server: 'web-01' });
  extension.tabId = 1;
  await extension.order('refreshTab');
  expect([badge, extension.tab.badge]).toEqual(['a01', 'a01']);
  expect(extension.world.session['health:ordinary:api.shop.test']).toContain('api-03');
});

test("a call's redirect counts as an answer of the server that sent it", async () => {
  const extension = await withSickApi();
  await extension.request('https://api.shop.test/old', {
    server: 'api-02',
    status: 302,
    headers: { Location: '/new' },
  });
  expect((await extension.popup()).report).toContain('api.shop.test, api-02: 1 answered');
});
