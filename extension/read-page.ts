import browser from 'webextension-polyfill';
import { originPattern, webUrl } from '../src/http/addresses.js';
import type { PageEvidence } from '../src/page/findings/page-evidence.js';
import { recordsFor } from '../src/page/health/health-record.js';
import { emptySite } from '../src/page/site-memory.js';
import type { Screen } from '../src/page/view-page.js';
import { type Scope, type SessionKey, sessionKeys } from './storage/session-keys.js';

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

/** What the records hold about a page. The toolbar and the popup both gather it here, and so reach the same findings. */
export function gatherEvidence(
  read: <Value>(key: SessionKey<Value>) => Value | undefined,
  { tabId, scope, page, settingsOf }: { tabId: number; scope: Scope } & Pick<PageEvidence, 'page' | 'settingsOf'>,
): PageEvidence {
  const shown = page.noName === 'ignored' ? undefined : page;
  return {
    page,
    settingsOf,
    requests: shown && read(sessionKeys.requests(tabId, shown.documentId ?? '')),
    health: recordsFor(shown?.address?.host, (host) => read(sessionKeys.health(scope, host))),
    siteOf: ({ host }) => ({ ...emptySite, ...read(sessionKeys.site(scope, host)) }),
  };
}
