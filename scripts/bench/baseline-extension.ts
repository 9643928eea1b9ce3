import { writeFileSync } from 'node:fs';
import path from 'node:path';

/** Writes an extension whose one listener takes every response's headers and does nothing, with a static popup. */
export function writeBaselineExtension(folder: string): void {
  const manifest = {
    manifest_version: 3,
    name: 'Baseline',
    version: '1',
    permissions: ['webRequest'],
    host_permissions: ['<all_urls>'],
    action: { default_popup: 'popup.html' },
    background: { service_worker: 'background.js' },
  };
  const files = {
    'manifest.json': JSON.stringify(manifest),
    'background.js':
      "chrome.webRequest.onResponseStarted.addListener(() => {}, { urls: ['<all_urls>'] }, ['responseHeaders']);",
    'popup.html': '<!doctype html><title>Baseline</title><h1>web-01</h1><p>Chrome on Linux</p>',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
}
