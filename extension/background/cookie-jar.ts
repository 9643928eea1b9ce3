import browser, { type Cookies } from 'webextension-polyfill';

/** A container or a private window has a cookie store of its own. */
export async function cookieStoreOf(tabId: number): Promise<string | undefined> {
  const stores = await browser.cookies.getAllCookieStores();
  return stores.find(({ tabIds }) => tabIds.includes(tabId))?.id;
}

/** The cookies that the tab would send to this address, were it the page's. */
export async function cookiesFor(tabId: number, url: string): Promise<Cookies.Cookie[]> {
  const storeId = await cookieStoreOf(tabId);
  return storeId === undefined ? [] : browser.cookies.getAll({ url, storeId });
}
