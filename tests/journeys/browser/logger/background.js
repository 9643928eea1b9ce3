/* global chrome */
globalThis.events = [];
const log = (event) => (details) => void globalThis.events.push({ event, details });
const { webRequest, webNavigation } = chrome;
const filter = { urls: ['*://*.test/*', 'ws://*.test/*'] };
const responseHeaders = ['responseHeaders', 'extraHeaders'];

webRequest.onSendHeaders.addListener(log('sent'), filter, ['requestHeaders', 'extraHeaders']);
webRequest.onHeadersReceived.addListener(log('headers'), filter, responseHeaders);
webRequest.onResponseStarted.addListener(log('response'), filter, responseHeaders);
webRequest.onBeforeRedirect.addListener(log('redirect'), filter, responseHeaders);
webRequest.onErrorOccurred.addListener(log('error'), filter);
webNavigation.onBeforeNavigate.addListener(log('started'));
webNavigation.onCommitted.addListener(log('committed'));
webNavigation.onHistoryStateUpdated.addListener(log('pushed'));
webNavigation.onErrorOccurred.addListener(log('failed'));
