import browser, { type DeclarativeNetRequest } from 'webextension-polyfill';
import { afterWriting, planUndo } from '../../../src/affinity/cookie-changes.js';
import { type LedgerEntry, type Pin, pinsOn } from '../../../src/affinity/ledger.js';
import { planRelease, routedAddresses } from '../../../src/affinity/routes.js';
import {
  type HeaderSwitch,
  routedTabOf,
  sendsHeader,
  sharesCookies,
  type Switch,
} from '../../../src/affinity/switches.js';
import { undated } from '../../../src/http/cookie-kinds.js';
import type { StoredCookie } from '../../../src/http/cookies.js';
import { createQueue } from '../../../src/text/collections.js';
import { allSwitches, records, settingsOf } from '../state/read.js';
import { changeSwitch, recordSwitches } from '../state/whole-browser.js';
import { cookiesIn, storeCookie } from '../cookie-jar.js';
import { firstRuleId } from './survey-rules.js';

/** Each step reads cookies and rules and then writes them, so two must never overlap. */
export const inTurn = createQueue();

export function endExpiredRoutes(): Promise<void> {
  return endWhere(({ endsAt = Infinity }) => endsAt <= Date.now());
}

/** For when the settings have changed: ends the switches of ignored sites, and the routes whose entries are gone. */
export function endUnlistedRoutes(): Promise<void> {
  return endWhere(({ application, pageOrigin, pages, server, route }) => {
    const { routes } = settingsOf(new URL(application));
    const isIgnored = [application, pageOrigin, ...Object.values(pages)].some(
      (url) => url && settingsOf(new URL(url)).ignored,
    );
    const isListed = (['header', 'cookie', 'value'] as const).every(
      (key) => routes.get(server)?.[key] === route?.[key],
    );
    return isIgnored || (route !== undefined && !isListed);
  });
}

/** No page is loaded again, since the user may be in the middle of a form. */
function endWhere(isOver: (serverSwitch: Switch) => boolean): Promise<void> {
  return inTurn(async () => {
    await end(isOver).catch(console.error);
    await applyRoutes();
  });
}

/** For a tab that has closed. Its header ends with it, and what it did to the jar's cookies stays in force. */
export function endRoutesOf(tabId: number): void {
  if (allSwitches().length === 0) return;
  inTurn(async () => {
    // A private window's cookies go with its last tab, and then there is nothing to put back.

    const kept = allSwitches().filter(({ isPrivate }) => records.hasPrivateTab() || !isPrivate);
    recordSwitches(
      kept.map((serverSwitch) => ({ ...serverSwitch, pages: { ...serverSwitch.pages, [tabId]: undefined } })),
    );
    await end((serverSwitch) => routedTabOf(serverSwitch) === tabId);
    await applyRoutes();
  }).catch(console.warn);
}

/** Drops these switches, and puts the cookies back. Call it in turn. */
export async function end(isEnded: (serverSwitch: Switch) => boolean): Promise<void> {
  const ended = allSwitches().filter(isEnded);
  if (ended.length === 0) return;
  recordSwitches(allSwitches().filter((serverSwitch) => !ended.includes(serverSwitch)));
  await applyRoutes();
  // Headers come first, since they put back what a switch by cookie had written.
  for (const serverSwitch of ended.toSorted((a, b) => Number(sendsHeader(b)) - Number(sendsHeader(a)))) {
    // Pins stay out of the jar until the last header that needs them out has ended.
    const isReleased =
      sendsHeader(serverSwitch) && !headersBeside(serverSwitch).some(({ withholdsPins }) => withholdsPins);
    const released = isReleased
      ? planRelease(serverSwitch, await cookiesIn(serverSwitch.jar, serverSwitch.address), pinsOf(serverSwitch))
      : [];
    await writeCookies(serverSwitch, [...released, ...planUndo(serverSwitch.changes)]);
    noteChoice(serverSwitch, planUndo(serverSwitch.changes));
  }
}

/** What a switch is made on. */
export type SwitchPlace = Pick<Switch, 'application' | 'address' | 'jar' | 'isPrivate'>;

export function pinsOf({ address, isPrivate }: Pick<SwitchPlace, 'address' | 'isPrivate'>): Pin<LedgerEntry>[] {
  const url = new URL(address);
  return pinsOn(records.domainMemoryOf(isPrivate ? 'private' : 'ordinary', url).ledger, url);
}

export function headersBeside(place: SwitchPlace): Switch[] {
  return allSwitches().filter((serverSwitch) => sendsHeader(serverSwitch) && sharesCookies(serverSwitch, place));
}

/** Cookies that the user chose are also the ones to go back to when a header ends. */
export function noteChoice(place: SwitchPlace, written: readonly StoredCookie[]): void {
  for (const serverSwitch of headersBeside(place))
    changeSwitch(serverSwitch, { pinnedBy: afterWriting(serverSwitch.pinnedBy ?? [], written) });
}

export async function writeCookies({ jar, address }: SwitchPlace, cookies: readonly StoredCookie[]): Promise<void> {
  for (const cookie of cookies) await storeCookie(jar, new URL(address), { ...cookie, value: undated(cookie.value) });
}

export const routeAlarm = 'routes';

/**
 * Makes the browser's rules match the switches, and sets the alarm for the first of them to end.
 * The browser keeps both while the background is stopped.
 */
export async function applyRoutes(): Promise<void> {
  const { declarativeNetRequest, alarms } = browser;
  const before = (await declarativeNetRequest.getSessionRules()).filter(({ id }) => id >= firstRuleId);
  const routed = allSwitches().filter(sendsHeader);
  if (before.length === 0 && routed.length === 0) return;

  // The alarm comes first, so that no rule is ever without one.
  if (routed.length > 0) await alarms.create(routeAlarm, { when: Math.min(...routed.map(({ endsAt }) => endsAt)) });
  await declarativeNetRequest.updateSessionRules({
    removeRuleIds: before.map(({ id }) => id),
    addRules: routed.flatMap(rulesFor).map((rule, index) => ({ ...rule, id: firstRuleId + index })),
  });
  if (routed.length === 0) await alarms.clear(routeAlarm);
}

function rulesFor({ tabId, route, application }: HeaderSwitch): Omit<DeclarativeNetRequest.Rule, 'id'>[] {
  return routedAddresses(new URL(application)).map((filter) => ({
    action: { type: 'modifyHeaders', requestHeaders: [{ header: route.header, operation: 'set', value: route.value }] },
    condition: {
      tabIds: [tabId],
      ...filter,
      // A rule that names no types leaves out the page itself, and each browser has types that the other refuses.
      // Shown by routes.test.ts: "a header goes only with that tab's requests".
      excludedResourceTypes: ['csp_report'],
    },
  }));
}
