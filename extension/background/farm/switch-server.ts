import { messageOf } from '../../../src/input-error.js';
import { webUrl } from '../../../src/sites/addresses.js';
import { domainOf } from '../../../src/sites/domains.js';
import { applicationAt } from '../../../src/switching/application.js';
import { planMove } from '../../../src/switching/plan-move.js';
import { firstForEachPlace, planUndo, type CookieChange } from '../../../src/switching/plan-switch.js';
import { planRelease, routeMs } from '../../../src/switching/routes.js';
import { whoAnswered } from '../../../src/switching/switch-outcome.js';
import {
  hostOf,
  sendsHeader,
  type HeaderSwitch,
  type Jar,
  type Switch,
  type SwitchOrder,
  type UndoOrder,
} from '../../../src/switching/switches.js';
import { repeatableAddress, type PageView } from '../../../src/tabs/view-page.js';
import { browser } from '../../browser-api.js';
import type { OnSite } from '../../messages.js';
import type { Scope } from '../../storage/session-keys.js';
import { t } from '../../ui/t.js';
import { knownTabs, requestsOf, scopeOf, settingsOf, siteOf, switchesOf, viewSite, viewTab } from '../state/read.js';
import { recordSwitches } from '../state/switches.js';
import { cookiesIn, jarOf, storeCookie } from './cookie-jar.js';
import { applyRoutes } from './route-rules.js';

let last: Promise<unknown> = Promise.resolve();

/** Each step reads cookies and rules and then writes them, so two must never overlap. */
function inTurn(step: () => Promise<void>): Promise<void> {
  const done = last.then(step);
  last = done.catch(() => undefined);
  return done;
}

export function switchServer(order: OnSite & SwitchOrder): Promise<void> {
  return inTurn(async () => {
    const { tabId, server } = order;
    const { page, address: pageAddress, scope } = await viewSite(order);
    const address = order.address === undefined ? pageAddress : webUrl(order.address);
    if (!address || domainOf(address.hostname) !== domainOf(pageAddress.hostname)) throw new Error(t('tabMovedOn'));

    // A route would overrule any other switch on its host.
    await end(
      tabId,
      scope,
      switchesOf(tabId).filter((made) => made.route && hostOf(made) === address.host),
    );

    const { pins } = siteOf(scope, address.host);
    const current = whoAnswered(address, { page, requests: requestsOf(tabId, page.documentId) }).server;
    const application = applicationAt(pins, address, current);
    const jar = await jarOf(tabId, address.href);
    const held = await cookiesIn(jar, address.href);
    const settings = settingsOf(address);
    const move = planMove(server, { address, application, settings, pins, held, now: Date.now() / 1000 });
    if ('refusal' in move) {
      throw new Error(move.refusal === 'session' ? t('noSwitchHeldSession', move.cookie) : t('noSwitchCookie'));
    }

    const before = switchesOf(tabId);
    const id = address.origin + application.path;
    const replaced = before.find((made) => made.application === id);
    const made: Switch = {
      server,
      application: id,
      address: address.origin + address.pathname,
      pageOrigin: pageAddress.origin,
      fromDocument: page.documentId,
      time: Date.now(),
      route: move.route,
      ...(move.pinnedBy && { endsAt: Date.now() + routeMs, pinnedBy: move.pinnedBy }),
      jar,
      changes: firstForEachPlace([...(replaced?.changes ?? []), ...move.changes]),
    };

    // Noted first, so that Undo works even if the background is stopped halfway.
    recordSwitches(tabId, [...before.filter((other) => other !== replaced), made]);
    try {
      await storeAll(jar, address, move.changes);
      await applyRoutes();
    } catch (error) {
      recordSwitches(tabId, before);
      await Promise.allSettled(planUndo(move.changes).map((cookie) => storeCookie(jar, address, cookie)));
      throw error;
    }
    await loadAgain(tabId, page);
  });
}

async function storeAll(jar: Jar, address: URL, changes: readonly CookieChange[]): Promise<void> {
  for (const { after } of changes) {
    await storeCookie(jar, address, after).catch((error: unknown) => {
      throw new Error(t('cookieRefused', after.name, messageOf(error)));
    });
  }
}

export function undoSwitch({ tabId, application }: OnSite & UndoOrder): Promise<void> {
  return inTurn(async () => {
    const undone = switchesOf(tabId).filter((made) => made.application === (application ?? made.application));
    await end(tabId, scopeOf(tabId), undone);
    // A header can be ended from any page, and one of another site has no reason to load again.
    const page = await viewTab(tabId);
    const isAffected = (made: Switch): boolean =>
      page.address?.origin === made.pageOrigin || page.address?.host === hostOf(made);
    if (undone.some(isAffected)) await loadAgain(tabId, page);
  });
}

export function endExpiredRoutes(): Promise<void> {
  return endRoutes(({ endsAt }) => endsAt <= Date.now());
}

/** For when the settings have changed. */
export function endUnlistedRoutes(): Promise<void> {
  return endRoutes(({ application, server, route }) => {
    const { ignored, routes } = settingsOf(new URL(application));
    const listed = routes.get(server);
    return ignored || listed?.header !== route.header || listed.value !== route.value;
  });
}

/** No page is loaded again, since the user may be in the middle of a form. */
function endRoutes(isOver: (made: HeaderSwitch) => boolean): Promise<void> {
  return inTurn(async () => {
    for (const tabId of knownTabs()) {
      await end(tabId, scopeOf(tabId), switchesOf(tabId).filter(sendsHeader).filter(isOver)).catch(console.error);
    }
    await applyRoutes();
  });
}

/** Call this before the tab is forgotten. */
export function endRoutesOf(tabId: number): void {
  const [scope, routed] = [scopeOf(tabId), switchesOf(tabId).filter(sendsHeader)];
  // A private window's cookie store goes with its last tab, and then there is nothing to put back.
  if (routed.length > 0) inTurn(() => end(tabId, scope, routed)).catch(console.warn);
}

async function end(tabId: number, scope: Scope | undefined, ended: readonly Switch[]): Promise<void> {
  if (ended.length === 0) return;
  recordSwitches(
    tabId,
    switchesOf(tabId).filter((made) => !ended.includes(made)),
  );
  await applyRoutes();
  for (const made of ended) {
    const address = new URL(made.address);
    const pins = scope ? siteOf(scope, address.host).pins : [];
    const released = sendsHeader(made) ? planRelease(made, await cookiesIn(made.jar, made.address), pins) : [];
    for (const cookie of [...released, ...planUndo(made.changes)]) await storeCookie(made.jar, address, cookie);
  }
}

/** Never sends a form a second time. */
async function loadAgain(tabId: number, page: PageView): Promise<void> {
  const repeatable = repeatableAddress(page);
  if (repeatable?.isRoot) await browser.tabs.update(tabId, { url: repeatable.url });
  else await browser.tabs.reload(tabId, { bypassCache: true });
}
