import { webUrl } from '../src/sites/addresses.js';
import type { Screen } from '../src/tabs/view-page.js';
import { browser } from './browser-api.js';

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

/** Firefox's match patterns take no port. */
export function originPattern({ protocol, hostname }: URL): string {
  return `${protocol}//${hostname}/*`;
}
