import type { CachedDetection } from '../../../src/capabilities/sets/cached-detection.js';
import { mentionsSite } from '../../../src/page/history/without-sites.js';
import { forgetIgnoredSites } from '../../../src/page/recorder/forget.js';
import type { TabCheck } from '../../../src/survey/check/tab-check.js';
import type { TabSurvey } from '../../../src/survey/tab/tab-survey.js';
import { extensionKeys } from '../../storage/stored-records.js';
import { detectionsOf } from './read.js';
import { recorder } from './recorder.js';
import { isIgnored } from './settings.js';
import { store } from './store.js';

// What the extension keeps for a tab, beside the recorder's records.

const detectionsPerTab = 3;

/** Puts a detection first among the tab's last few. */
export function recordDetection(tabId: number, detection: CachedDetection): void {
  if (!recorder.tabs.isOpen(tabId)) return;
  store.write(extensionKeys.detections(tabId), [detection, ...detectionsOf(tabId)].slice(0, detectionsPerTab));
  recorder.context.announce({ kind: 'page', tabId });
}

export function recordSurvey(tabId: number, survey: TabSurvey): void {
  if (!isOfIgnoredSite(survey)) store.write(extensionKeys.survey(tabId), survey);
}

export function recordCheck(tabId: number, check: TabCheck): void {
  if (recorder.tabs.isOpen(tabId) && !isIgnored(new URL(check.url))) store.write(extensionKeys.check(tabId), check);
}

export function isOfIgnoredSite({ url, pageOrigin }: TabSurvey): boolean {
  return [url, pageOrigin].some((address) => isIgnored(new URL(address)));
}

export function forgetIgnored(): void {
  // A detection keeps the headers that its set asked for, which can be `Host` or `Referer`.
  store.remove(forgetIgnoredSites(recorder.context).map(extensionKeys.detections));
  // The survey of another site's page can name its files, or quote a link to it.
  const keys = store.tabIds().flatMap((tabId): string[] => [extensionKeys.survey(tabId), extensionKeys.check(tabId)]);
  store.remove(keys.filter((key) => mentionsSite(JSON.stringify(store.read(key) ?? ''), isIgnored)));
}
