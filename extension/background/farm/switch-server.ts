import browser from 'webextension-polyfill';
import { isSamePlace, planSwitch } from '../../../src/switching/plan-switch.js';
import { repeatableAddress, type PageView } from '../../../src/tabs/view-page.js';
import type { OnSite } from '../../messages.js';
import { sessionKeys } from '../../storage/session-keys.js';
import { t } from '../../ui/t.js';
import { siteOf, viewSite } from '../state/read.js';
import { session } from '../state/session.js';
import { cookiesFor, storeCookie } from './cookie-jar.js';

/** Storing a cookie that has expired deletes exactly that one, where `cookies.remove` would also delete others of the same name. */
const longAgo = 1;

export async function switchServer({ server, ...onSite }: OnSite & { server: string }): Promise<void> {
  const { tabId } = onSite;
  const { page, address, scope } = await viewSite(onSite);
  const pins = siteOf(scope, address.host).pins.find((pin) => pin.server === server)?.cookies ?? [];
  const places = new Set([address.href, ...pins.map(({ attributes }) => address.origin + (attributes?.path ?? '/'))]);
  const held = (await Promise.all([...places].map((url) => cookiesFor(tabId, url)))).flat();
  const planned = planSwitch(pins, held, Date.now() / 1000);
  if (planned.length === 0) throw new Error(t('noSwitchCookie'));

  const key = sessionKeys.switch(tabId, address.host);
  const earlier = session.read(key)?.changes ?? [];
  const added = planned.filter(({ after }) => !earlier.some((change) => isSamePlace(change.after, after)));
  // Noted first, so that Undo works even if only some of the cookies could be stored.
  session.write(key, { server, fromDocument: page.documentId, time: Date.now(), changes: [...earlier, ...added] });
  for (const { after } of planned) await storeCookie(tabId, address, after);
  await loadAgain(tabId, page);
}

export async function undoSwitch(onSite: OnSite): Promise<void> {
  const { tabId } = onSite;
  const { page, address } = await viewSite(onSite);
  const key = sessionKeys.switch(tabId, address.host);
  for (const { before, after } of session.read(key)?.changes ?? []) {
    await storeCookie(tabId, address, before ?? { ...after, expires: longAgo });
  }
  session.remove([key]);
  await loadAgain(tabId, page);
}

/** Never sends a form a second time. */
async function loadAgain(tabId: number, page: PageView): Promise<void> {
  const repeatable = repeatableAddress(page);
  if (repeatable?.isRoot) await browser.tabs.update(tabId, { url: repeatable.url });
  else await browser.tabs.reload(tabId, { bypassCache: true });
}
