import browser from 'webextension-polyfill';
import { originPattern, webUrl } from '../src/http/addresses.js';
import type { Screen } from '../src/page/view-page.js';

/** Asks the browser, since the last commit that the extension heard of need not be the last one. */
export async function readScreen(tabId: number, watchingSince = 0): Promise<Screen> {
  const [frame, seesAll] = await Promise.all([
    tabId < 0 ? null : browser.webNavigation.getFrame({ tabId, frameId: 0 }).catch(() => null),
    // The usual case is asked at the same time, to save a round trip.
    browser.permissions.contains({ origins: ['<all_urls>'] }),
  ]);
  const { url = '', documentId } = (frame ?? {}) as { url?: string; documentId?: string };
  const address = webUrl(url);
  const hasAccess = !address || seesAll || (await browser.permissions.contains({ origins: [originPattern(address)] }));
  return { documentId, url, hasAccess, watchingSince };
}
