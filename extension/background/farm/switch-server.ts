import browser from 'webextension-polyfill';
import { applicationAt } from '../../../src/affinity/application.js';
import {
  afterWriting,
  expired,
  firstForEachPlace,
  isSamePlace,
  planUndo,
} from '../../../src/affinity/cookie-changes.js';
import type { AffinityEvidence } from '../../../src/affinity/evidence.js';
import { cookiesOf } from '../../../src/affinity/ledger.js';
import { planMove, type SwitchPlan } from '../../../src/affinity/plan-switch.js';
import { outranksRoutes, planRelease, routeMs } from '../../../src/affinity/routes.js';
import {
  concerns,
  hostOf,
  isInJarOf,
  routedTabOf,
  sendsHeader,
  sharesCookies,
  steers,
  type Switch,
  type SwitchOrder,
  type UndoOrder,
} from '../../../src/affinity/switches.js';
import { bareAddress, webUrl } from '../../../src/http/addresses.js';
import { isWithin, type StoredCookie } from '../../../src/http/cookies.js';
import { domainOf } from '../../../src/http/domains.js';
import { pageBeforeSignIn, pageToKeep, whoAnswered } from '../../../src/page/switch-outcome.js';
import { type PageView, repeatableAddress } from '../../../src/page/view-page.js';
import { messageOf } from '../../../src/text/input-error.js';
import type { OnSite } from '../../messages.js';
import { t } from '../../ui/t.js';
import { allSwitches, records, settingsOf, switchesOf, viewSite, viewTab } from '../state/read.js';
import { changeSwitch, recordSwitches } from '../state/whole-browser.js';
import { cookiesIn, jarOf } from '../cookie-jar.js';
import {
  applyRoutes,
  end,
  headersBeside,
  inTurn,
  noteChoice,
  pinsOf,
  type SwitchPlace,
  writeCookies,
} from './end-switches.js';

type PlannedMove = Extract<SwitchPlan, { changes: unknown }>;

export function switchServer(order: OnSite & SwitchOrder): Promise<void> {
  return inTurn(async () => {
    const { tabId, server } = order;
    const { page, address: pageAddress, scope } = await viewSite(order);
    const address = order.address === undefined ? pageAddress : webUrl(order.address);
    if (!address || domainOf(address.hostname) !== domainOf(pageAddress.hostname)) throw new Error(t('tabMovedOn'));

    const site = { address: bareAddress(address), isPrivate: scope === 'private' };
    const pins = pinsOf(site);
    const current = whoAnswered(address, { page, requests: records.requestsOf(tabId, page.documentId) }).server;
    const application = applicationAt(pins, address, current);
    const place = { ...site, application: address.origin + application.path, jar: await jarOf(tabId, address.href) };
    const situation = { address, application, settings: settingsOf(address), pins, now: Date.now() / 1000 };
    const plan = async (): Promise<PlannedMove> => {
      const move = planMove(server, { ...situation, held: await ownCookies(place) });
      if ('changes' in move) return move;
      throw new Error(move.refusal === 'session' ? t('noSwitchHeldSession', move.cookie) : t('noSwitchCookie'));
    };

    // A route would overrule any other switch on its host. It ends only once this one is known to be possible.
    const inForce = allSwitches();
    const steering = inForce.filter(
      (serverSwitch) => sharesCookies(serverSwitch, place) && steers(serverSwitch, tabId),
    );
    const overruled = steering.filter(({ route }) => route);
    const returnTo = steering.map((serverSwitch) => pageBeforeSignIn(serverSwitch, tabId, page)).find(Boolean);
    if (overruled.length > 0) await plan();
    await end((serverSwitch) => overruled.includes(serverSwitch));
    const { route, pinnedBy, changes } = await plan();

    // A header leaves the jar's own switch in force for the other tabs.
    const isReplaced = (other: Switch): boolean =>
      !pinnedBy && !sendsHeader(other) && other.application === place.application && sharesCookies(other, place);
    const replaced = allSwitches().find(isReplaced);
    const serverSwitch: Switch = {
      ...{ ...place, server, tabId, route },
      hasFormerName: !route && cookiesOf(pins, server).some(({ hasFormerName }) => hasFormerName),
      pages: { ...replaced?.pages, [tabId]: returnTo ?? pageToKeep(page) },
      pageOrigin: pageAddress.origin,
      fromDocument: page.documentId,
      time: Date.now(),
      ...(pinnedBy && { endsAt: Date.now() + routeMs, pinnedBy }),
      ...(pinnedBy?.length && { leaving: { server: current } }),
      changes: firstForEachPlace([...(replaced?.changes ?? []), ...changes]),
    };

    // Noted first, so that Undo works even if the background is stopped halfway.
    const written = changes.map(({ after }) => after);
    noteChoice(place, written);
    recordSwitches([...allSwitches().filter((other) => !isReplaced(other)), serverSwitch]);
    try {
      await writeAll(place, written);
      await applyRoutes();
      if (pinnedBy?.some(outranksRoutes)) await withholdPins(tabId, place);
    } catch (error) {
      recordSwitches(inForce);
      const restored = overruled.flatMap((other) => other.changes.map(({ after }) => after));
      for (const cookie of [...planUndo(changes), ...restored])
        await writeCookies(place, [cookie]).catch(() => undefined);
      await applyRoutes().catch(console.error);
      throw error;
    }
    await loadAgain(tabId, page, returnTo);
  });
}

/** The jar's cookies as they would be without any tab's header, which the balancer may have answered with a pin. */
async function ownCookies(place: SwitchPlace): Promise<StoredCookie[]> {
  const held = await cookiesIn(place.jar, place.address);
  return headersBeside(place)
    .reduce(
      (cookies, serverSwitch) => afterWriting(cookies, planRelease(serverSwitch, cookies, pinsOf(serverSwitch))),
      held,
    )
    .sort((a, b) => b.path.length - a.path.length);
}

async function writeAll(place: SwitchPlace, cookies: readonly StoredCookie[]): Promise<void> {
  for (const cookie of cookies) {
    await writeCookies(place, [cookie]).catch((error: unknown) => {
      throw new Error(t('cookieRefused', cookie.name, messageOf(error)));
    });
  }
}

/** Looks at the first answer to a route's header. Where the tab is still on its old server, a pin outranks the header. */
export function checkRoute(tabId: number, evidence: AffinityEvidence, inDocument: string | undefined): void {
  const { address, server, method, isCall } = evidence;
  const serverSwitch = switchesOf(tabId).find((one) => one.leaving && hostOf(one) === address.host);
  if (!serverSwitch?.leaving || (isCall && inDocument === serverSwitch.fromDocument)) return;
  if (!isWithin(address.pathname, new URL(serverSwitch.application).pathname)) return;
  changeSwitch(serverSwitch, { leaving: undefined });
  if (server !== serverSwitch.leaving.server || server === serverSwitch.server) return;
  inTurn(async () => {
    await withholdPins(tabId, serverSwitch);
    if (!isCall && method === 'GET') await loadAgain(tabId, await viewTab(tabId));
  }).catch(console.warn);
}

/** No browser can leave one cookie out of one tab's requests, so the pins leave the jar until the header ends. */
async function withholdPins(tabId: number, place: SwitchPlace): Promise<void> {
  const held = await cookiesIn(place.jar, place.address);
  const serverSwitch = switchesOf(tabId).find((one) => sharesCookies(one, place));
  if (!serverSwitch) return;
  changeSwitch(serverSwitch, { leaving: undefined, withholdsPins: true });
  const pins = held.filter((cookie) => serverSwitch.pinnedBy?.some((pin) => isSamePlace(pin, cookie)));
  await writeCookies(place, pins.map(expired));
}

export function undoSwitch({ tabId, application, routedTab }: OnSite & UndoOrder): Promise<void> {
  return inTurn(async () => {
    const [tab, page] = await Promise.all([browser.tabs.get(tabId), viewTab(tabId)]);
    const undone = allSwitches().filter(
      (serverSwitch) =>
        isInJarOf(tab, serverSwitch) &&
        (routedTab === undefined ? steers(serverSwitch, tabId) : routedTabOf(serverSwitch) === routedTab) &&
        (application === undefined ? concerns(serverSwitch, page.address) : serverSwitch.application === application),
    );
    await end((serverSwitch) => undone.includes(serverSwitch));
    // A header can be ended from any page, and one of another site has no reason to load again.
    const returnTo = undone.map((serverSwitch) => pageBeforeSignIn(serverSwitch, tabId, page)).find(Boolean);
    if (returnTo ?? undone.some((serverSwitch) => concerns(serverSwitch, page.address)))
      await loadAgain(tabId, page, returnTo);
  });
}

/** Never sends a form a second time. */
async function loadAgain(tabId: number, page: PageView, instead?: string): Promise<void> {
  const repeatable = repeatableAddress(page);
  const url = instead ?? (repeatable?.isRoot ? repeatable.url : undefined);
  if (url === undefined) await browser.tabs.reload(tabId, { bypassCache: true });
  else await browser.tabs.update(tabId, { url });
}
