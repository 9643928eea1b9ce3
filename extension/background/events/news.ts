import browser from 'webextension-polyfill';
import type { RecorderNews } from '../../../src/page/recorder/context.js';
import { detectBrowser } from '../definitions/detect-browser.js';
import { checkRoute } from '../farm/switch-server.js';
import { renameSwitches } from '../state/whole-browser.js';

/** Goes off each minute while a server is sick, so that the toolbar lets go of what is no longer recent. */
export const healthAlarm = 'health';

/** What the extension does, beside painting, when the recorder has news. */
export function actOnNews(news: RecorderNews): void {
  if (news.kind === 'navigated') void detectBrowser(news.tabId);
  else if (news.kind === 'affinity') checkRoute(news.tabId, news.evidence, news.inDocument);
  else if (news.kind === 'renamed') renameSwitches(news.scope, news.renaming);
  else if (news.kind === 'sickServer') void browser.alarms.create(healthAlarm, { delayInMinutes: 1 });
}
