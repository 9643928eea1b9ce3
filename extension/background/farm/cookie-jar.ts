import browser, { type Cookies } from 'webextension-polyfill';
import { domainOf } from '../../../src/sites/addresses.js';
import type { StoredCookie } from '../../../src/switching/plan-switch.js';
import { t } from '../../ui/t.js';

/** A container or a private window has a cookie store of its own. */
async function cookieStoreOf(tabId: number): Promise<string> {
  const stores = await browser.cookies.getAllCookieStores();
  const store = stores.find(({ tabIds }) => tabIds.includes(tabId));
  if (!store) throw new Error(t('tabGone'));
  return store.id;
}

/** The cookies that the tab would send to this address, were it the page's. */
export async function cookiesFor(tabId: number, url: string): Promise<StoredCookie[]> {
  const storeId = await cookieStoreOf(tabId);
  const [plain, partitioned] = await Promise.all([
    browser.cookies.getAll({ url, storeId }),
    browser.cookies.getAll({ url, storeId, partitionKey: partitionOf(url) }),
  ]);
  return [...plain, ...partitioned.filter(({ partitionKey }) => partitionKey)].map(toStored);
}

export async function storeCookie(tabId: number, page: URL, cookie: StoredCookie): Promise<void> {
  const { name, value, domain, path, secure, httpOnly, sameSite, expires, partitioned } = cookie;
  const url = page.origin + path;
  await browser.cookies.set({
    storeId: await cookieStoreOf(tabId),
    url,
    name,
    value,
    domain,
    path,
    secure,
    httpOnly,
    sameSite: sameSite === 'none' ? 'no_restriction' : sameSite,
    expirationDate: expires,
    partitionKey: partitioned ? partitionOf(url) : undefined,
  });
}

function partitionOf(url: string): Cookies.PartitionKey {
  const { protocol, hostname } = new URL(url);
  return { topLevelSite: `${protocol}//${domainOf(hostname)}` };
}

function toStored(cookie: Cookies.Cookie): StoredCookie {
  const { name, value, path, secure, httpOnly, sameSite } = cookie;
  return {
    name,
    value,
    domain: cookie.hostOnly ? undefined : cookie.domain,
    path,
    secure,
    httpOnly,
    sameSite: sameSite === 'no_restriction' ? 'none' : sameSite === 'unspecified' ? undefined : sameSite,
    expires: cookie.expirationDate,
    partitioned: Boolean(cookie.partitionKey),
  };
}
