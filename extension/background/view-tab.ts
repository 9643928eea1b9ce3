import { viewPage, type PageView } from '../../src/tabs/view-page.js';
import type { OnSite } from '../messages.js';
import { readScreen } from '../read-screen.js';
import { sessionKeys, type Scope } from '../storage/session-keys.js';
import { t } from '../ui/t.js';
import { session } from './session.js';
import { settingsOf } from './site-settings.js';
import { historyOf, scopeOf } from './tab-store.js';

export async function viewTab(tabId: number): Promise<PageView> {
  const screen = await readScreen(tabId, session.read(sessionKeys.watchingSince));
  return viewPage(historyOf(tabId), screen, settingsOf);
}

/** Refuses where the tab has moved on, so that a click never acts on another site. */
export async function viewSite({ tabId, origin }: OnSite): Promise<{ page: PageView; address: URL; scope: Scope }> {
  const [page, scope] = await Promise.all([viewTab(tabId), scopeOf(tabId)]);
  if (!scope || page.address?.origin !== origin) throw new Error(t('tabMovedOn'));
  return { page, address: page.address, scope };
}
