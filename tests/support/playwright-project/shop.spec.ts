// Someone's own tests, in a project that has installed the package. Those named "fails" are meant to.
import { expect, test } from 'response-origin/playwright';

const shop = process.env.SHOP ?? '';

test('passes: the server of the page on screen', async ({ page, farm }) => {
  const name = async () => (await farm.serverOf(page))?.name;
  expect(await name()).toBeUndefined();
  await page.goto(`${shop}/from/web-01/stored`);
  expect(await farm.serverOf(page)).toMatchObject({ name: 'web-01', from: 'header', cached: false });
  await page.evaluate(`fetch('/from/web-02/').then(() => history.pushState({}, '', '/pushed'))`);
  await page.evaluate(`location.href = '/from/web-02/empty'`);
  await page.waitForEvent('requestfailed');
  await Promise.all([page.waitForEvent('download'), page.evaluate(`location.href = '/from/web-02/file'`)]);
  expect(await name()).toBe('web-01');

  await page.goto(`${shop}/from/web-02/redirect`);
  expect(await farm.serverOf(page)).toMatchObject({ name: 'web-03', alias: 'Canary' });
  await expect(page).toBeServedBy('Canary');
  await expect(page).not.toBeServedBy(/-0[12]$/);
  await page.goto(`${shop}/from/web-01/stored`);
  expect(await farm.serverOf(page)).toMatchObject({ name: 'web-01', cached: true });
  await page.evaluate(
    `fetch('/from/web-02/').then((r) => r.text()).then(() => history.pushState({}, '', '/from/web-02/'))`,
  );
  await expect(page).toBeServedBy('web-02');

  const [popup] = await Promise.all([page.waitForEvent('popup'), page.evaluate(`void open('/from/web-01/')`)]);
  await expect(popup).toBeServedBy('web-01');
  for (const path of ['/turns/a', '/turns/b', '/turns/b']) {
    const response = await page.goto(shop + path);
    expect(await name()).toBe(await response?.text());
  }
  await page.goto(`${shop}/by-rule`);
  expect(await farm.serverOf(page)).toMatchObject({ name: 'pod-7', byRule: true });
  await page.goto(`${shop}/nameless`);
  expect(await name()).toBeUndefined();
  await page.goto(`${shop}/from/web-01/`);
  await Promise.all([page.waitForEvent('framenavigated'), page.goto(`${shop}/reset`).catch(() => undefined)]);
  expect(await name()).toBeUndefined();
});

test('fails: one bad server', async ({ page }) => {
  await page.goto(`${shop}/from/web-01/deploy?token=hunter2`);
  await page.goto(`${shop}/from/web-01/`);
  const status = await page.evaluate(`fetch('/from/web-02/cart?token=hunter2').then((response) => response.status)`);
  expect(status).toBe(200);
});

test('fails: a lost session', async ({ page }) => {
  await page.goto(`${shop}/from/web-01/`);
  await page.evaluate(`fetch('/session/login', { method: 'POST' })`);
  for (const server of ['web-01', 'web-02', 'web-01', 'web-02']) {
    await page.evaluate(
      `fetch('/session/me', { headers: { 'X-To': '${server}' } }).then((response) => response.text())`,
    );
  }
  await expect(page).toBeServedBy('web-02', { timeout: 1 });
});

test('fails: a call is never answered', async ({ page }) => {
  await page.goto(`${shop}/from/web-01/`);
  const [request] = await Promise.all([page.waitForRequest('**/silent'), page.evaluate(`void fetch('/silent')`)]);
  // The test runs out of time two seconds into the call, however long the page took to open.
  await page.waitForTimeout(2000);
  test.setTimeout(1);
  await request.response();
});

test('passes: on each server', async ({ farm }) => {
  const seen: string[] = [];
  const servers = await farm.onEachServer('/sticky/', async ({ page, server }) => {
    seen.push((await (await page.goto('/sticky/'))?.text()) ?? '');
    await page.reload();
    expect(await farm.serverOf(page)).toMatchObject({ name: server, cached: false });
  });
  expect([servers, seen]).toEqual(Array(2).fill(['web-01', 'web-02', 'web-03']));
});

test('fails: on one of the servers', async ({ farm }) => {
  await farm.onEachServer('/sticky/', async ({ page }) => {
    expect((await page.goto('/sticky/cart'))?.status()).toBe(200);
  });
});

test.describe(() => {
  test.use({ onServer: 'web-02' });
  test('passes: on a chosen server', async ({ page }) => {
    expect(await (await page.goto('/sticky/'))?.text()).toBe('web-02');
    expect(await page.evaluate(`fetch('/from/api-01/').then((response) => response.text())`)).toBe('api-01');
  });

  test('fails: a server that the survey never met', async ({ page }) => {
    await page.goto('/sticky/');
    await page.goto('/from/web-04/');
  });

  test('fails: the balancer ignores its cookie', async ({ page }) => {
    await page.goto('/sticky/');
    await page.goto('/sticky/moved');
  });
});

test.describe(() => {
  test.use({ onServer: 'web-03' });
  test("fails: a route's header goes with a redirect to another site, and not with one back", async ({
    page,
    baseURL,
  }) => {
    expect(await (await page.goto(`/away?to=${shop}/moved`))?.text()).toBe('web-03');
    await page.goto(`${shop}/away?to=${baseURL}moved`);
  });
});
