import browser from 'webextension-polyfill';
import type { Switch } from '../../src/affinity/switches.js';
import type { CachedDetection } from '../../src/capabilities/sets/cached-detection.js';
import type { Assignments } from '../../src/capabilities/sets/catalogue.js';
import { type RecordKey, tabPrefix } from '../../src/page/recorder/store.js';
import type { SiteRule } from '../../src/settings/settings.js';
import type { TabCheck } from '../../src/survey/check/tab-check.js';
import type { TabSurvey } from '../../src/survey/tab/tab-survey.js';
import { orUndefined } from '../../src/text/input-error.js';

// The background's records are in `storage.session`. That area lives in memory and is emptied with the browser or by an
// update, so they need no migrations. They are kept as JSON text, which the browser copies far more cheaply.

/** The records that the extension keeps beside the recorder's. */
export const extensionKeys = {
  survey: (tabId: number): RecordKey<TabSurvey> => `${tabPrefix(tabId)}survey`,
  check: (tabId: number): RecordKey<TabCheck> => `${tabPrefix(tabId)}check`,
  detections: (tabId: number): RecordKey<CachedDetection[]> => `${tabPrefix(tabId)}detections`,
  /** The background's copy of the catalogue of sets, which spares it and the popup from opening the database. */
  assignments: 'sets' as RecordKey<Assignments>,
  switches: 'switches' as RecordKey<Switch[]>,
  /** The rules by which the stored cookies were read and the stored servers named. */
  rules: 'rules' as RecordKey<SiteRule[]>,
  watchingSince: 'watchingSince' as RecordKey<number>,
};

const format = 'v1 ';

export function recordText(value: unknown): string {
  return format + JSON.stringify(value);
}

/** A damaged or foreign record reads as a missing one. */
export function parseRecord(text: unknown): unknown {
  if (typeof text !== 'string' || !text.startsWith(format)) return undefined;
  return orUndefined((): unknown => JSON.parse(text.slice(format.length)));
}

/** Without keys, it reads every record. */
export async function readStorage(keys: string[] | null): Promise<Record<string, unknown>> {
  const stored = await browser.storage.session.get(keys).catch(() => ({}));
  return Object.fromEntries(Object.entries(stored).map(([key, text]) => [key, parseRecord(text)]));
}

/** Returns the way to stop listening. */
export function onRecordsChanged(isMeant: (key: string) => boolean, listener: () => void): () => void {
  const { onChanged } = browser.storage.session;
  const follow = (changes: object): void => {
    if (Object.keys(changes).some(isMeant)) listener();
  };
  onChanged.addListener(follow);
  return () => onChanged.removeListener(follow);
}
