import { trustsNavigationEvents, type NavigationDetails, type RequestDetails } from '../../../src/events/quirks.js';
import type { NavigationStep, RequestStep } from '../../../src/events/to-fact.js';
import { browser } from '../../browser-api.js';
import { onSettingsChanged } from '../../storage/settings-store.js';
import { routeAlarm } from '../farm/route-rules.js';
import { isSurveyRequest } from '../farm/survey-events.js';
import { endExpiredRoutes, endUnlistedRoutes } from '../farm/switch-server.js';
import { thisBrowser, urls, withCookies } from '../this-browser.js';
import { pages } from './pages.js';
import { listenForResponses } from './request-responses.js';
import { countRequest, noteRequestSent } from './requests.js';
import { applySettings } from './settings.js';
import { closeTab, refreshTabs, repaintIfWiped, watchFromNow } from './tabs.js';

/** Adds the listeners. Only those added while the background's script first runs can wake it once it has stopped. */
export function listen(ready: Promise<unknown>): void {
  const { webRequest, webNavigation, tabs, permissions, runtime } = browser;
  const held = whenReady(ready);
  const onRequest = (step: RequestStep): ((details: RequestDetails) => void) =>
    held((details: RequestDetails) => routeRequest(step, details));
  const onNavigation = (step: NavigationStep): ((details: NavigationDetails) => void) =>
    held((details: NavigationDetails) => pages.onNavigation(step, details));

  const requestHeaders = ['requestHeaders' as const, ...withCookies];
  webRequest.onSendHeaders.addListener(onRequest('sent'), { urls, types: ['main_frame'] }, requestHeaders);
  listenForResponses(held, routeRequest, ready);

  webNavigation.onCommitted.addListener(onNavigation('committed'));
  webNavigation.onHistoryStateUpdated.addListener(onNavigation('pushed'));
  if (trustsNavigationEvents(thisBrowser)) {
    webNavigation.onBeforeNavigate.addListener(onNavigation('started'));
    webNavigation.onErrorOccurred.addListener(onNavigation('failed'));
  }

  // Firefox updates a tab's status as it wipes the toolbar. Chromium cannot filter that event, and titles would keep it awake.
  if (thisBrowser === 'firefox') tabs.onUpdated.addListener(held(repaintIfWiped), { properties: ['status'] });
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
  // A survey's alarm has only to wake the background, which then removes the rules that it left.
  browser.alarms.onAlarm.addListener(held(({ name }: { name: string }) => name === routeAlarm && endExpiredRoutes()));
}

/** The listener for requests on watched hosts. A page's own request is heard on every host already. */
export function onWatchedRequest(details: RequestDetails): void {
  if (details.type !== 'main_frame') routeRequest('sent', details);
}

/** A request is a survey's, or for a page, or made by a page. */
function routeRequest(step: RequestStep, details: RequestDetails): void {
  if (isSurveyRequest(details)) return;
  if (pages.onRequest(step, details)) return;
  if (step === 'sent') noteRequestSent(details);
  else if (step !== 'redirected') countRequest(details);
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
