import browser from 'webextension-polyfill';
import { batchEvents } from '../../../src/page/events/batch-events.js';
import { headersTellOfCache, typesHeardAtStart } from '../../../src/page/events/quirks.js';
import type { ExtraEvent } from '../../../src/page/recorder/extra-events.js';
import type { RequestEvent } from '../../../src/page/recorder/recorder.js';
import { isSurveyRequest } from '../farm/survey-events.js';
import { extraListeners, hostnameOf, type RequestListener } from '../host-listener.js';
import { recorder } from '../state/recorder.js';
import { thisBrowser, typesBut, urls, withCookies } from '../this-browser.js';

/** Passes the browser's requests on to the recorder: each response, and on some hosts the extra events that it asks for. */
export function listenForRequests(held: (listener: RequestListener) => RequestListener, ready: Promise<unknown>): void {
  const { webRequest } = browser;
  const batched = batchEvents();
  const pass = (event: RequestEvent): RequestListener =>
    batched((details) => {
      if (!isSurveyRequest(details)) recorder.onRequest(event, details);
    });
  const atStart = typesHeardAtStart(thisBrowser);
  const responseHeaders = ['responseHeaders' as const, ...withCookies];
  const [pages, redirected] = [['main_frame' as const], ['main_frame' as const, 'xmlhttprequest' as const]];

  // After a wake, Firefox delivers its backlog one listener at a time, and a page has to come before its assets.
  // Shown by requests.test.ts: "the cookie names the first requests of a first visit".
  webRequest.onSendHeaders.addListener(held(pass('sent')), { urls, types: pages }, ['requestHeaders', ...withCookies]);
  webRequest.onResponseStarted.addListener(held(pass('response')), { urls, types: atStart }, responseHeaders);
  webRequest.onHeadersReceived.addListener(
    held(pass('headers')),
    { urls, types: typesBut(...atStart) },
    responseHeaders,
  );
  webRequest.onBeforeRedirect.addListener(held(pass('redirect')), { urls, types: redirected }, responseHeaders);
  webRequest.onErrorOccurred.addListener(held(pass('error')), { urls });

  function listenOnHosts(): void {
    const hostsNeeding = (event: ExtraEvent): string[] => recorder.sites.hostsNeeding(event).map(hostnameOf);
    const withHeaders = hostsNeeding('callHeaders');
    extraListeners.callHeaders.listenOn(withHeaders, pass('sent'));
    // That listener hears the start too. This one asks for fewer headers, which costs less.
    const onlyTimed = hostsNeeding('callStarts').filter((host) => !withHeaders.includes(host));
    extraListeners.callStarts.listenOn(onlyTimed, pass('sent'));
    extraListeners.assetHeaders.listenOn(hostsNeeding('assetHeaders'), pass('sent'));
    if (headersTellOfCache(thisBrowser)) return;
    extraListeners.lateCalls.listenOn(hostsNeeding('lateCalls'), pass('lateResponse'));
    extraListeners.lateAssets.listenOn(hostsNeeding('lateAssets'), pass('lateResponse'));
  }
  void ready.then(listenOnHosts);
  recorder.subscribe(({ kind }) => {
    if (kind === 'extraEvents') listenOnHosts();
  });
}
