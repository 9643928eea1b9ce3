import browser, { type Cookies } from 'webextension-polyfill';
import type { Jar } from '../../src/affinity/switches.js';
import { isSecure, type StoredCookie } from '../../src/http/cookies.js';
import { domainOf } from '../../src/http/domains.js';
import { messageOf } from '../../src/text/input-error.js';
import { t } from '../ui/t.js';

/** Where a tab keeps the cookies of this address, were it on the page's own site. */
export async function jarOf(tabId: number, url: string): Promise<Jar> {
  const stores = await browser.cookies.getAllCookieStores();
  const storeId = stores.find(({ tabIds }) => tabIds.includes(tabId))?.id;
  if (storeId === undefined) throw new Error(t('tabGone'));
  // Reading the preference would take the permission `privacy`. Under isolation, Firefox refuses a call like this one.
  // Shown by switch-cookies.test.ts: "a switch works under first-party isolation".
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
  // Firefox sends `Secure` cookies to http://localhost, and lists them only for an HTTPS address.
  // Shown by switch-cookies.test.ts: "a switch works on every kind of host".
  const secureUrl = isSecure(new URL(url)) ? url.replace(/^http:/, 'https:') : url;
  const [plain, partitioned] = await Promise.all([
    browser.cookies.getAll({ url: secureUrl, ...jar }),
    browser.cookies.getAll({ url: secureUrl, ...jar, partitionKey: partitionOf(url) }),
  ]);
  return (
    [...plain, ...partitioned.filter(({ partitionKey }) => partitionKey)]
      .map(toStored)
      // Firefox goes on listing a cookie for a while after it has expired.
      // Shown by real-farm-affinity.test.ts: "a cookie that the browser did not send is explained".
      .filter(({ expires = Infinity }) => expires > Date.now() / 1000)
      .sort((a, b) => b.path.length - a.path.length)
  );
}

export async function storeCookie(jar: Jar, address: URL, cookie: StoredCookie): Promise<void> {
  const { name, value, domain, path, secure, httpOnly, sameSite, expires, partitioned } = cookie;
  const url = `${address.origin}/`;
  // Firefox lets no extension write a `Partitioned` cookie under isolation, which keeps a plain one just as far apart.
  // Shown by switch-cookies.test.ts: "a switch works under first-party isolation".
  const isReplaced = partitioned && jar.firstPartyDomain !== undefined;
  if (isReplaced) {
    const query = { ...jar, url: address.origin + path, name, partitionKey: partitionOf(url) };
    if ((await browser.cookies.get(query))?.path === path) await browser.cookies.remove(query);
  }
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
    partitionKey: partitioned && !isReplaced ? partitionOf(url) : undefined,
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
