import type { WebRequest } from 'webextension-polyfill';
import { headersTellOfCache, typesHeardAtStart, type RequestDetails } from '../../../src/events/quirks.js';
import type { RequestStep } from '../../../src/events/to-fact.js';
import { batchEvents } from '../../../src/requests/batch-events.js';
import { ResponseTracker } from '../../../src/requests/response-tracker.js';
import { splitRequestUrl } from '../../../src/sites/domains.js';
import { browser } from '../../browser-api.js';
import { subscribe } from '../state/changes.js';
import { scopeOf, settingsOf } from '../state/read.js';
import { changeSite, hostsWhere } from '../state/sites.js';
import { thisBrowser, urls, withCookies } from '../this-browser.js';
import { HostListener } from './watched-hosts.js';

type Listener = (details: RequestDetails) => void;

/**
 * Listens for responses and errors, with one event for an ordinary request. Chromium takes a second to say whether the
 * cache answered, what address did, and what followed a sign-in, so that one is heard only on hosts that need it.
 */
export function listenForResponses(
  held: (listener: Listener) => Listener,
  pass: (step: RequestStep, details: RequestDetails) => void,
  ready: Promise<unknown>,
): void {
  const { webRequest } = browser;
  const { ResourceType } = webRequest as unknown as { ResourceType: Record<string, WebRequest.ResourceType> };
  const atStart = typesHeardAtStart(thisBrowser);
  const atHeaders = Object.values(ResourceType).filter((type) => !atStart.some((other) => other === type));
  const headers = ['responseHeaders' as const, ...withCookies];

  const startsOf = (types: WebRequest.ResourceType[]): HostListener =>
    new HostListener(webRequest.onResponseStarted, (listener, patterns) =>
      webRequest.onResponseStarted.addListener(listener, { urls: patterns, types }, headers),
    );
  const calls = startsOf(['xmlhttprequest']);
  const assets = startsOf(atHeaders.filter((type) => type !== 'xmlhttprequest'));
  const tracker = new ResponseTracker(thisBrowser, pass, {
    areHeard: ({ url, type, timeStamp }) =>
      (type === 'xmlhttprequest' ? calls : assets).hears(splitRequestUrl(url)?.origin.host ?? '', timeStamp),
    hear: ({ url, tabId }) => {
      const scope = scopeOf(tabId);
      const origin = splitRequestUrl(url)?.origin;
      if (scope && origin && !settingsOf(origin.url).ignored)
        changeSite(scope, origin.host, () => ({ followed: 'all' }));
    },
  });
  const batched = batchEvents();
  const on = (step: 'onHeaders' | 'onStart' | 'onRedirect' | 'onError'): Listener =>
    held(batched((details) => tracker[step](details)));

  // After a wake, Firefox delivers its backlog one listener at a time, and a page has to come before its assets.
  webRequest.onResponseStarted.addListener(on('onStart'), { urls, types: atStart }, headers);
  webRequest.onHeadersReceived.addListener(on('onHeaders'), { urls, types: atHeaders }, headers);
  webRequest.onBeforeRedirect.addListener(on('onRedirect'), { urls, types: ['main_frame', 'xmlhttprequest'] }, headers);
  webRequest.onErrorOccurred.addListener(on('onError'), { urls });

  if (headersTellOfCache(thisBrowser)) return;
  const onStart = batched((details) => tracker.onStartAfterHeaders(details));
  const follow = (): void => {
    calls.listenOn(
      hostsWhere(({ watched, followed }) => watched || followed !== undefined),
      onStart,
    );
    assets.listenOn(
      hostsWhere(({ watched, followed }) => watched || followed === 'all'),
      onStart,
    );
  };
  void ready.then(follow);
  subscribe(({ kind }) => {
    if (kind === 'watchedHosts') follow();
  });
}
