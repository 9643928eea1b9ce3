import browser from 'webextension-polyfill';
import { answer } from '../messages.js';
import { onSettingsChanged } from '../storage/settings-store.js';
import { applySettings, watchFromNow } from './apply-settings.js';
import { commands } from './commands.js';
import { paint, paintTabs } from './paint.js';
import { trustsNavigationEvents, withCookies, type NavigationDetails, type RequestDetails } from './quirks.js';
import { resumeSets } from './refresh-sets.js';
import { routeNavigation, routeRequest } from './route-events.js';
import { session } from './session.js';
import { onSetAnswered } from './set-answers.js';
import { refreshSettings } from './site-settings.js';
import { cancelSurvey, closeStaleSurveys } from './surveys.js';
import { forgetEarlierPages, forgetTab, knownTabs } from './tab-store.js';
import type { NavigationStep, RequestStep } from './to-fact.js';
import { watchRequests } from './watch-requests.js';
import { whenReady } from './when-ready.js';

const { webRequest, webNavigation, tabs, permissions, runtime } = browser;
const ready = Promise.all([session.load(forgetEarlierPages), refreshSettings()]);
const held = whenReady(ready);

const onRequest = (step: RequestStep): ((details: RequestDetails) => void) =>
  held((details: RequestDetails) => routeRequest(step, details));
const onNavigation = (step: NavigationStep): ((details: NavigationDetails) => void) =>
  held((details: NavigationDetails) => routeNavigation(step, details));

// `<all_urls>` would take in the popup's own files, and opening it would wake the background.
const urls = ['http://*/*', 'https://*/*', 'ws://*/*', 'wss://*/*'];

// Only listeners added at the top level wake a stopped background.
webRequest.onSendHeaders.addListener(onRequest('sent'), { urls, types: ['main_frame'] }, [
  'requestHeaders',
  ...withCookies,
]);
webRequest.onBeforeRedirect.addListener(onRequest('redirected'), { urls, types: ['main_frame', 'xmlhttprequest'] }, [
  'responseHeaders',
  ...withCookies,
]);
webRequest.onResponseStarted.addListener(onRequest('responded'), { urls }, ['responseHeaders', ...withCookies]);
webRequest.onErrorOccurred.addListener(onRequest('failed'), { urls });

webNavigation.onCommitted.addListener(onNavigation('committed'));
if (trustsNavigationEvents) {
  webNavigation.onBeforeNavigate.addListener(onNavigation('started'));
  webNavigation.onErrorOccurred.addListener(onNavigation('failed'));
}

tabs.onRemoved.addListener(held(closeTab));
tabs.onReplaced.addListener(held((_added: number, removed: number) => closeTab(removed)));
runtime.onInstalled.addListener(held(() => paintTabs()));
permissions.onAdded.addListener(held(watchFromNow));
permissions.onRemoved.addListener(held(() => paintTabs()));
onSettingsChanged(held(applySettings));
onSetAnswered(paint);
answer(commands, ready);
held(resume)();
held(resumeSets)();

function closeTab(tabId: number): void {
  cancelSurvey({ tabId });
  forgetTab(tabId);
}

/** Finishes whatever the background may have been stopped in the middle of. */
async function resume(): Promise<void> {
  watchRequests((details) => {
    if (details.type !== 'main_frame') routeRequest('sent', details);
  });
  closeStaleSurveys();
  const known = knownTabs();
  const open = new Set((await tabs.query({})).map(({ id }) => id));
  known.filter((tabId) => !open.has(tabId)).forEach(forgetTab);
  await paintTabs({ active: true });
}
