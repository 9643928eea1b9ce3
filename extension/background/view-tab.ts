import { viewPage, type PageView } from '../../src/tabs/view-page.js';
import { readScreen } from '../read-screen.js';
import { sessionKeys } from '../storage/session-keys.js';
import { session } from './session.js';
import { settingsOf } from './site-settings.js';
import { historyOf } from './tab-store.js';

export async function viewTab(tabId: number): Promise<PageView> {
  const screen = await readScreen(tabId, session.read(sessionKeys.watchingSince));
  return viewPage(historyOf(tabId), screen, settingsOf);
}
