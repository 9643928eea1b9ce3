import { isInDomain, type StoredCookie } from '../http/cookies.js';
import type { Route } from '../settings/settings.js';
import type { CookieChange } from './cookie-changes.js';

/** What the popup sends to switch. `address` is on the application to switch, and is the page's where it is absent. */
export interface SwitchOrder {
  server: string;
  address?: string;
}

export interface UndoOrder {
  application?: string;
  /** Present to end the header of another tab. */
  routedTab?: number;
}

/** A switch of one application to one server. It belongs to a cookie jar, and so to every tab that uses that jar. */
export interface Switch {
  server: string;
  /** The rules have changed since `server` was named, so responses may now call it something else. */
  hasFormerName?: boolean;
  /** The tab that it was made in, which alone sends a route's header. */
  tabId: number;
  isPrivate: boolean;
  /** The page that each tab showed when it switched, for Undo to return to. */
  pages: Partial<Record<number, string>>;
  /** The origin, and the path of the cookies that pin it: `https://shop.example.com/admin`. */
  application: string;
  /** The address that the user switched, without its query. */
  address: string;
  /** The origin of the page that was on screen, which is another one for the site's API host. */
  pageOrigin: string;
  /** The document that was on screen, which says nothing about the result. */
  fromDocument?: string;
  time: number;
  route?: Route;
  /** When a route's header stops being sent. */
  endsAt?: number;
  /** The cookies that would pin the tab if it had never sent that header. */
  pinnedBy?: StoredCookie[];
  /** Present until the first answer shows whether those cookies outrank the header, by keeping the tab on `server`. */
  leaving?: { server?: string };
  /** They do, and so were taken out of the jar. */
  withholdsPins?: boolean;
  jar: Jar;
  /** Since the first switch, so that Undo goes all the way back. */
  changes: CookieChange[];
}

/** The part of the browser's cookies that a tab uses on one site. */
export interface Jar {
  /** A container or a private window has a cookie store of its own. */
  storeId: string;
  /** Present under Firefox's first-party isolation. */
  firstPartyDomain?: string;
}

export interface HeaderSwitch extends Switch {
  route: Route & { header: string };
  endsAt: number;
}

export function sendsHeader(serverSwitch: Switch): serverSwitch is HeaderSwitch {
  return serverSwitch.route?.header !== undefined;
}

export function hostOf({ application }: Pick<Switch, 'application'>): string {
  return new URL(application).host;
}

/** As much of a browser's tab as tells its cookie jar. Chromium has one for private tabs, and one for the rest. */
export interface TabInJar {
  incognito: boolean;
  cookieStoreId?: string;
}

export function isInJarOf({ incognito, cookieStoreId }: TabInJar, { isPrivate, jar }: Switch): boolean {
  return isPrivate === incognito && (cookieStoreId ?? jar.storeId) === jar.storeId;
}

/** Whether it bears on a page at this address. A cookie with a `Domain` moves the site's other hosts too. */
export function concerns(serverSwitch: Switch, address: URL | undefined): boolean {
  if (!address) return false;
  const isInCookiesDomain = serverSwitch.changes.some(
    ({ after }) => after.domain && isInDomain(address.hostname, after.domain),
  );
  return address.origin === serverSwitch.pageOrigin || address.host === hostOf(serverSwitch) || isInCookiesDomain;
}

/** The tab that sends its header, if it has one. */
export function routedTabOf(serverSwitch: Switch): number | undefined {
  return sendsHeader(serverSwitch) ? serverSwitch.tabId : undefined;
}

/** Whether it steers this tab, as every switch of the tab's jar does but another tab's header. */
export function steers(serverSwitch: Switch, tabId: number): boolean {
  return (routedTabOf(serverSwitch) ?? tabId) === tabId;
}

export function sharesCookies(one: Switch, other: Pick<Switch, 'application' | 'jar'>): boolean {
  return one.jar.storeId === other.jar.storeId && hostOf(one) === hostOf(other);
}
