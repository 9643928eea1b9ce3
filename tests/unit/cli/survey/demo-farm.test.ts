import { afterAll, expect, test } from 'vitest';
import { startDemoFarm } from '../../../../scripts/demo-farm/start-demo-farm.js';
import { survey } from './servers.js';

const { origin, stop } = await startDemoFarm();
afterAll(stop);

async function expectOnlyStaleServer(path, ...args) {
  const { status, report } = await survey(origin + path, '--json', '--expect=4', ...args);
  expect({ status, compared: report.compared.length }).toEqual({ status: 1, compared: 4 });
  expect(report.differences.map(({ field, odd }) => [field, odd])).toEqual([
    ['body', ['web-03']],
    ['x-build', ['web-03']],
  ]);
  expect(report.differences[0].excerpts['web-03'].join()).toContain('7.1.9');
  expect(report.differences[0].excerpts['web-01'].join()).toContain('7.2.0');
  return report;
}

test.each(['/', '/dashboard', '/deploy', '/login'])('finds exactly the demo’s stale server on %s', async (path) => {
  const nonces = await Promise.all(
    [1, 2].map(async () => /nonce="(.+?)"/.exec(await (await fetch(origin + path)).text())[1]),
  );
  expect(nonces[0]).not.toBe(nonces[1]);
  await expectOnlyStaleServer(path);
});

test('finds that the demo’s shop keeps its affinity', async () => {
  const { affinity } = await expectOnlyStaleServer('/shop/', '--sticky');
  expect(affinity).toMatchObject({ cookie: 'SERVERID', sent: expect.toSatisfy((sent) => sent > 0), strayed: 0 });
});

test('surveys the demo’s account only with a session', async () => {
  const signIn = (password) =>
    fetch(`${origin}/login`, {
      method: 'POST',
      body: new URLSearchParams({ user: 'demo', password }),
      redirect: 'manual',
    });
  expect((await signIn('wrong')).headers.has('set-cookie')).toBe(false);
  const [cookie] = (await signIn('demo')).headers.get('set-cookie').split(';');

  expect((await survey(`${origin}/account`)).headline).toMatch(/^The page was not compared.*sign-in page/);
  await expectOnlyStaleServer('/account', '-H', `Cookie: ${cookie}`);
});

test('finds the demo’s server that lacks the new script', async () => {
  expect((await survey(`${origin}/assets/basket.4f2a91c7.js`)).headline).toMatch(/^web-03 lacks this file/);
});
