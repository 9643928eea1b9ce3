import browser, { type Cookies } from 'webextension-polyfill';
import { messageOf } from '../../../src/input-error.js';
import { domainOf } from '../../../src/sites/addresses.js';
import type { StoredCookie } from '../../../src/switching/plan-switch.js';
import type { Jar } from '../../../src/switching/switches.js';
import { t } from '../../ui/t.js';

/** Where a tab keeps the cookies of this address, were it on the page's own site. */
export async function jarOf(tabId: number, url: string): Promise<Jar> {
  const stores = await browser.cookies.getAllCookieStores();
  const storeId = stores.find(({ tabIds }) => tabIds.includes(tabId))?.id;
  if (storeId === undefined) throw new Error(t('tabGone'));
  // Reading the preference would take the permission `privacy`. Under isolation, Firefox refuses a call like this one.
  const isIsolated = await browser.cookies.get({ url, storeId, name: '' }).then(
    () => false,
    (error: unknown) => messageOf(error).includes('firstPartyDomain'),
  );
  return { storeId, ...(isIsolated && { firstPartyDomain: domainOf(new URL(url).hostname) }) };
}

/** The cookies that the tab would send to this address, were it the page's. */
export async function cookiesFor(tabId: number, url: string): Promise<StoredCookie[]> {
  return cookiesIn(await jarOf(tabId, url), url);
}

/** In the order that they are sent, with the longest path first. */
export async function cookiesIn(jar: Jar, url: string): Promise<StoredCookie[]> {
  const [plain, partitioned] = await Promise.all([
    browser.cookies.getAll({ url, ...jar }),
    jar.firstPartyDomain === undefined ? browser.cookies.getAll({ url, ...jar, partitionKey: partitionOf(url) }) : [],
  ]);
  return [...plain, ...partitioned.filter(({ partitionKey }) => partitionKey)]
    .map(toStored)
    .sort((a, b) => b.path.length - a.path.length);
}

export async function storeCookie(jar: Jar, address: URL, cookie: StoredCookie): Promise<void> {
  const { name, value, domain, path, secure, httpOnly, sameSite, expires, partitioned } = cookie;
  const url = `${address.origin}/`;
  await browser.cookies.set({
    ...jar,
    url,
    name,
    value,
    domain,
    path,
    secure,
    httpOnly,
    sameSite: sameSite === 'none' ? 'no_restriction' : sameSite,
    expirationDate: expires,
    partitionKey: partitioned && jar.firstPartyDomain === undefined ? partitionOf(url) : undefined,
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
    domain: cookie.hostOnly ? undefined : cookie.domain.replace(/^\./, ''),
    path,
    secure,
    httpOnly,
    sameSite: sameSite === 'no_restriction' ? 'none' : sameSite === 'unspecified' ? undefined : sameSite,
    expires: cookie.expirationDate,
    partitioned: Boolean(cookie.partitionKey),
  };
}
