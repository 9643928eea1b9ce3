import type { Browser } from 'webextension-polyfill';

/** Under Manifest V3 both browsers have this namespace and answer with promises, so only a polyfill's types are needed. */
export const browser = (globalThis as unknown as { chrome: Browser }).chrome;
