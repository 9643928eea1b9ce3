import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

/** The folders of extensions that do nothing, each with a static popup. */
export interface Baselines {
  /** Its one listener takes every response's headers. */
  emptyListener: string;
  /** It hears only pages and their navigations. */
  pageListener: string;
  /** It also hears every response with its cookies, as the extension does on any site. */
  responseListener: string;
  /** It hears what the extension does on a farm: the page's navigation, every response with its cookies, and each call's start. */
  farmListener: string;
  /** The same, and it asks for each call's own headers, as the extension does so that a check can repeat the call. */
  callHeaderListener: string;
  /** As `farmListener`, with the second event for a call's response, which says whether the cache answered. */
  cacheListener: string;
  /** It takes every response and each call's own headers, as the extension does where there is a session. */
  sessionListener: string;
  /** It has the permission to listen, and adds no listener. */
  noListener: string;
}

export function writeBaselines(parent: string): Baselines {
  const listener = (...options: string[]): string =>
    `chrome.webRequest.onResponseStarted.addListener(() => {}, { urls: ['<all_urls>'] }, ${JSON.stringify(options)});`;
  const calls = "{ urls: ['<all_urls>'], types: ['xmlhttprequest'] }";
  const onPages = `const pages = { urls: ['<all_urls>'], types: ['main_frame'] };
    chrome.webRequest.onSendHeaders.addListener(() => {}, pages, ['requestHeaders', 'extraHeaders']);
    chrome.webRequest.onResponseStarted.addListener(() => {}, pages, ['responseHeaders', 'extraHeaders']);
    for (const event of ['onBeforeNavigate', 'onCommitted', 'onCompleted']) chrome.webNavigation[event].addListener(() => {});`;
  const onResponses = `${onPages}
    chrome.webRequest.onHeadersReceived.addListener(() => {}, { urls: ['<all_urls>'] }, ['responseHeaders', 'extraHeaders']);`;
  const onFarm = `${onResponses}
    chrome.webRequest.onSendHeaders.addListener(() => {}, ${calls});`;
  return {
    emptyListener: writeExtension(path.join(parent, 'empty-listener'), listener('responseHeaders')),
    pageListener: writeExtension(path.join(parent, 'page-listener'), onPages),
    responseListener: writeExtension(path.join(parent, 'response-listener'), onResponses),
    farmListener: writeExtension(path.join(parent, 'farm-listener'), onFarm),
    callHeaderListener: writeExtension(
      path.join(parent, 'call-header-listener'),
      `${onResponses}
      chrome.webRequest.onSendHeaders.addListener(() => {}, ${calls}, ['requestHeaders']);`,
    ),
    cacheListener: writeExtension(
      path.join(parent, 'cache-listener'),
      `${onFarm}
      chrome.webRequest.onResponseStarted.addListener(() => {}, ${calls}, ['responseHeaders', 'extraHeaders']);`,
    ),
    sessionListener: writeExtension(
      path.join(parent, 'session-listener'),
      `${listener('responseHeaders', 'extraHeaders')}
      chrome.webRequest.onSendHeaders.addListener(() => {}, { urls: ['<all_urls>'] }, ['requestHeaders', 'extraHeaders']);`,
    ),
    noListener: writeExtension(path.join(parent, 'no-listener'), ''),
  };
}

function writeExtension(folder: string, background: string): string {
  const manifest = {
    manifest_version: 3,
    name: 'Baseline',
    version: '1',
    permissions: ['webRequest', 'webNavigation'],
    host_permissions: ['<all_urls>'],
    action: { default_popup: 'popup.html' },
    background: { service_worker: 'background.js' },
  };
  const files = {
    'manifest.json': JSON.stringify(manifest),
    'background.js': background,
    'popup.html': '<!doctype html><title>Baseline</title><h1>web-01</h1><p>Chrome on Linux</p>',
  };
  mkdirSync(folder);
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
  return folder;
}
