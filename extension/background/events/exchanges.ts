import browser, { type WebRequest } from 'webextension-polyfill';
import { hostOfUrl, splitRequestUrl } from '../../../src/http/domains.js';
import { batchEvents } from '../../../src/page/events/batch-events.js';
import { type Exchange, ExchangeTracker } from '../../../src/page/events/exchange-tracker.js';
import { headersTellOfCache, type RequestDetails, typesHeardAtStart } from '../../../src/page/events/quirks.js';
import type { SiteMemory } from '../../../src/page/site-memory.js';
import { siteRecords } from '../../storage/session-keys.js';
import { isSurveyRequest } from '../farm/survey-events.js';
import { subscribe } from '../state/changes.js';
import { hostsWhere, scopeOf } from '../state/read.js';
import { settingsOf } from '../state/settings.js';
import { changeSite } from '../state/sites.js';
import { thisBrowser, urls, withCookies } from '../this-browser.js';
import { onCallStart, waitingCalls } from './health.js';
import { HostListener, type RequestListener } from './host-listener.js';
import { pages } from './pages.js';
import { onPageRequest } from './requests.js';
import { followPageSession } from './sessions.js';

type Types = WebRequest.ResourceType[];

/**
 * Listens for requests, with one event for an ordinary one. A call's start and a request's own headers each take
 * another, as does Chromium's word on the cache, the server's address and what followed a sign-in. Those are heard only
 * on hosts that need them.
 */
export function listenForExchanges(
  held: (listener: RequestListener) => RequestListener,
  ready: Promise<unknown>,
): void {
  const { webRequest } = browser;
  const { onSendHeaders, onResponseStarted } = webRequest;
  const { ResourceType } = webRequest as unknown as { ResourceType: Record<string, WebRequest.ResourceType> };
  const allBut = (...types: Types): Types => Object.values(ResourceType).filter((type) => !types.includes(type));
  const atStart = typesHeardAtStart(thisBrowser);
  const requestHeaders = ['requestHeaders' as const, ...withCookies];
  const responseHeaders = ['responseHeaders' as const, ...withCookies];

  const [calls, assets]: [Types, Types] = [['xmlhttprequest'], allBut('main_frame', 'xmlhttprequest')];
  const callStarts = new HostListener(onSendHeaders, calls);
  const callHeaders = new HostListener(onSendHeaders, calls, requestHeaders);
  const assetHeaders = new HostListener(onSendHeaders, assets, requestHeaders);
  const lateCalls = new HostListener(onResponseStarted, calls, responseHeaders);
  const lateAssets = new HostListener(onResponseStarted, assets, responseHeaders);

  const tracker = new ExchangeTracker(thisBrowser, route, {
    areHeard: ({ url, type, timeStamp }) =>
      (type === 'xmlhttprequest' ? lateCalls : lateAssets).hears(splitRequestUrl(url)?.site.host ?? '', timeStamp),
    hear: followAll,
  });
  const batched = batchEvents();
  const on = (step: 'onHeaders' | 'onStart' | 'onRedirect' | 'onError'): RequestListener =>
    held(
      batched((details) => {
        details.wait = waitingCalls.end(details);
        tracker[step](details);
      }),
    );
  const onCallStarted = batched(onCallStart);
  const onSent: RequestListener = (details) => tracker.onStep('sent', details);
  const onCallSent = batched((details) => {
    onCallStart(details);
    onSent(details);
  });
  const onLateStart = batched((details) => {
    // A call starts anew after a sign-in.
    waitingCalls.end(details);
    tracker.onStartAfterHeaders(details);
  });

  // After a wake, Firefox delivers its backlog one listener at a time, and a page has to come before its assets.
  onSendHeaders.addListener(held(onSent), { urls, types: ['main_frame'] }, requestHeaders);
  onResponseStarted.addListener(on('onStart'), { urls, types: atStart }, responseHeaders);
  webRequest.onHeadersReceived.addListener(on('onHeaders'), { urls, types: allBut(...atStart) }, responseHeaders);
  webRequest.onBeforeRedirect.addListener(
    on('onRedirect'),
    { urls, types: ['main_frame', 'xmlhttprequest'] },
    responseHeaders,
  );
  webRequest.onErrorOccurred.addListener(on('onError'), { urls });

  function listenOnHosts(): void {
    const hostsThat = (need: (site: SiteMemory) => unknown): string[] => hostsWhere(siteRecords.site, need);
    const watched = hostsThat((site) => site.watched);
    callHeaders.listenOn([...watched, ...hostsThat(({ pinned, hasSessions }) => pinned || hasSessions)], onCallSent);
    // That listener hears the start too. This one asks for no headers, which costs far less.
    const onlyTimed = hostsWhere(siteRecords.health, ({ isFarm }) => isFarm).filter((host) => !callHeaders.hears(host));
    callStarts.listenOn(onlyTimed, onCallStarted);
    assetHeaders.listenOn(watched, onSent);
    if (headersTellOfCache(thisBrowser)) return;
    lateCalls.listenOn([...watched, ...hostsThat(({ followed }) => followed)], onLateStart);
    lateAssets.listenOn([...watched, ...hostsThat(({ followed }) => followed === 'all')], onLateStart);
  }
  void ready.then(listenOnHosts);
  subscribe(({ kind }) => {
    if (kind === 'watchedHosts') listenOnHosts();
  });
}

/** A request is a survey's, or for a page, or made by a page. */
function route(exchange: Exchange): void {
  if (isSurveyRequest(exchange.details)) return;
  if (exchange.details.type === 'main_frame') followPageSession(exchange);
  if (pages.onExchange(exchange)) return;
  if (exchange.step !== 'sent') onPageRequest(exchange);
}

function followAll({ url, tabId }: RequestDetails): void {
  const [scope, site] = [scopeOf(tabId), hostOfUrl(url)];
  if (scope && site && !settingsOf(site.url).ignored) changeSite(scope, site.host, () => ({ followed: 'all' }));
}
