import { expect, sessionStorageOf, test } from '../support/e2e.js';
import { expectSoon } from '../support/lasting.js';
import { call } from '../support/page-requests.js';
import { copiedReport, expectText, press } from '../support/popup.js';
import { startSessionFarm } from '../support/real-farm/session-farm.js';
import { expectSoundPopup } from '../support/surveys.js';
import type { TestTab } from '../support/test-tab.js';

let farm: Awaited<ReturnType<typeof startSessionFarm>>;
test.beforeAll(async () => void (farm = await startSessionFarm()));
test.afterAll(() => farm.stop());

const advice = 'The servers need a shared session store and the same keys, or affinity.';

function expectLostSession(tab: TestTab) {
  return expectSoon(async () => /^Lost session: (.*)/m.exec((await tab.toolbar()).tooltip)?.[1] ?? '');
}

/** Caddy's round robin goes on from web-2, so the form comes from there, web-3 takes it, and web-1 is next. */
async function signIn(tab: TestTab, kind) {
  await tab.visit(farm.url(kind, '/login'));
  await tab.leave('document.forms[0].submit()');
}

test('express-session in each server’s memory', async ({ tab, driver }) => {
  await signIn(tab, 'own-memory');
  const popup = await tab.popup();
  await expectText(popup, '#trouble .headline').toBe('web-1 turned you away. Your session began on web-3.');
  await expectLostSession(tab).not.toMatch(/./);
  await expectSoundPopup(driver, popup, 'popup-clue');

  // The tab is on /login, and the check is of the address that was refused.
  await press(popup, 'Check every server');
  await expectText(popup, '#trouble .checked').toBe(
    'It depends on the server: 302 from web-1 and web-2, 200 from web-3.',
  );
  await expectLostSession(tab).toBe('accepted by web-3, refused by web-1 and web-2, /account');
  await expectText(popup, '#trouble').toContain(advice);

  const [{ value }] = await driver.inside.evaluate((url) => chrome.cookies.getAll({ url }), farm.url('own-memory'));
  const id = /^s:([^.]+)/.exec(decodeURIComponent(value))[1];
  expect(JSON.stringify(await sessionStorageOf(driver)) + (await copiedReport(popup))).not.toContain(id);
});

test('cookie-session with another key on web-3 @either', async ({ tab }) => {
  // This turn makes web-1 take the form, and web-2 accept its session.
  await tab.visit(farm.url('other-key', '/login'));
  await signIn(tab, 'other-key');
  await tab.shows('Server: web-2', '2');
  await call(tab, '/api/me');
  const popup = await tab.popup();
  await expectText(popup, '#trouble').toContain('web-3 turned you away. Your session began on web-1.');

  // Each refusal signs the user out, as an expiry would. The third is a finding.
  for (let turn = 0; turn < 9; turn++) {
    await tab.visit(farm.url('other-key', '/account'));
    if (await tab.page.$('form')) await tab.leave('document.forms[0].submit()');
  }
  await expectLostSession(tab).toMatch(/, \/account$/);
  await expectText(popup, '#trouble').toContain(advice);
});

test('Socket.IO without affinity', async ({ tab, driver }) => {
  await tab.visit(farm.url('loose-sockets'));
  await expectLostSession(tab).toMatch(
    /^a request gets 400 when it goes to another server than the step before, .*socket/,
  );
  await expectText(await tab.popup(), '#trouble').toContain(advice);
  expect(JSON.stringify(await sessionStorageOf(driver))).not.toMatch(/sid=\w/);
});

test('their healthy twins raise nothing @either', async ({ tab }) => {
  for (const kind of ['shared-store', 'same-key'] as const) {
    await tab.visit(farm.url(kind, '/account'));
    await tab.leave('document.forms[0].submit()');
    for (let turn = 0; turn < 3; turn++) await call(tab, '/api/me');
    await tab.visit(farm.url(kind, '/admin'));
    await expectLostSession(tab).not.toMatch(/./);
    await tab.visit(farm.url(kind, '/logout'));
    await expectLostSession(tab).not.toMatch(/./);
  }

  await signIn(tab, 'shared-store');
  await tab.reload();
  await tab.reload();
  farm.expireSharedSessions();
  await tab.reload();
  await expect.poll(() => tab.page.url()).toContain('/login');
  await expectLostSession(tab).not.toMatch(/./);

  await tab.visit(farm.url('sticky-sockets'));
  await expect.poll(() => tab.page.title()).toBe('Connected');
  await expectLostSession(tab).not.toMatch(/./);
});
