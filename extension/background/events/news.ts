import type { RecorderNews } from '../../../src/page/recorder/context.js';
import { detectBrowser } from '../definitions/detect-browser.js';
import { checkRoute } from '../farm/switch-server.js';
import { renameSwitches } from '../state/whole-browser.js';

/** What the extension does, beside painting, when the recorder has news. */
export function actOnNews(news: RecorderNews): void {
  if (news.kind === 'navigated') void detectBrowser(news.tabId);
  else if (news.kind === 'affinity') checkRoute(news.tabId, news.evidence, news.inDocument);
  else if (news.kind === 'renamed') renameSwitches(news.scope, news.renaming);
}
