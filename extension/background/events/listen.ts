import browser from 'webextension-polyfill';
import { eventAfterWipe, type NavigationDetails, trustsNavigationEvents } from '../../../src/page/events/quirks.js';
import type { NavigationStep } from '../../../src/page/events/to-fact.js';
import { onSettingsChanged } from '../../storage/settings-store.js';
import { endExpiredRoutes, endUnlistedRoutes, routeAlarm } from '../farm/end-switches.js';
import { markAlarm } from '../state/read.js';
import { recorder } from '../state/recorder.js';
import { thisBrowser } from '../this-browser.js';
import { listenForRequests } from './requests.js';
import { applySettings } from './settings.js';
import { closeTab, refreshTabs, repaintIfWiped, watchFromNow } from './tabs.js';

/** Adds the listeners. Only those added while the background's script first runs can wake it once it has stopped. */
export function listen(ready: Promise<unknown>): void {
  const { webNavigation, tabs, permissions, runtime } = browser;
  const held = whenReady(ready);

  const onNavigation = (step: NavigationStep): ((details: NavigationDetails) => void) =>
    held((details: NavigationDetails) => recorder.onNavigation(step, details));

  listenForRequests(held, ready);

  webNavigation.onCommitted.addListener(onNavigation('committed'));
  webNavigation.onHistoryStateUpdated.addListener(onNavigation('pushed'));
  if (trustsNavigationEvents(thisBrowser)) {
    webNavigation.onBeforeNavigate.addListener(onNavigation('started'));
    webNavigation.onErrorOccurred.addListener(onNavigation('failed'));
  }

  if (eventAfterWipe(thisBrowser) === 'tabStatus')
    tabs.onUpdated.addListener(held(repaintIfWiped), { properties: ['status'] });
  else
    webNavigation.onCompleted.addListener(
      held(({ tabId, frameId }: NavigationDetails) => frameId === 0 && repaintIfWiped(tabId)),
    );
  tabs.onRemoved.addListener(held(closeTab));
  tabs.onReplaced.addListener(held((_added: number, removed: number) => closeTab(removed)));
  runtime.onInstalled.addListener(held(() => refreshTabs()));
  permissions.onAdded.addListener(held(watchFromNow));
  permissions.onRemoved.addListener(held(() => refreshTabs()));
  onSettingsChanged(held(() => applySettings().then(endUnlistedRoutes)));
  browser.alarms.onAlarm.addListener(
    held(({ name }: { name: string }) => name === markAlarm && recorder.context.announce({ kind: 'everyTab' })),
  );
  // A survey's alarm has only to wake the background, which then removes the rules that it left.
  browser.alarms.onAlarm.addListener(held(({ name }: { name: string }) => name === routeAlarm && endExpiredRoutes()));
}

/**
 * Listeners have to be added at once, but the state that they work on loads a moment later.
 * The wrapper that this returns holds their events back until then, in order.
 */
function whenReady(
  ready: Promise<unknown>,
): <Args extends unknown[]>(listener: (...args: Args) => unknown) => (...args: Args) => void {
  let held: (() => void)[] | undefined = [];
  void ready.finally(() => {
    const events = held ?? [];
    held = undefined;
    // As separate tasks, so that one which throws does not take the rest with it.
    for (const event of events) queueMicrotask(event);
  });

  return (listener) =>
    (...args) => {
      if (held) held.push(() => listener(...args));
      else listener(...args);
    };
}
