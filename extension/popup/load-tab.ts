import browser from 'webextension-polyfill';
import { isInJarOf, type Switch } from '../../src/affinity/switches.js';
import { findDetection } from '../../src/capabilities/sets/cached-detection.js';
import { webUrl } from '../../src/http/addresses.js';
import type { BrowserName } from '../../src/page/events/quirks.js';
import type { PageEvidence } from '../../src/page/findings/page-evidence.js';
import type { WaitingCall } from '../../src/page/health/waiting-calls.js';
import type { SettingsOf } from '../../src/page/site-memory.js';
import { switchesShown } from '../../src/page/switch-outcome.js';
import { viewPage } from '../../src/page/view-page.js';
import { viewVisits, type Visit } from '../../src/page/view-visits.js';
import { settingsFor } from '../../src/settings/settings-for.js';
import type { TabSurvey } from '../../src/survey/tab/tab-survey.js';
import { ask } from '../messages.js';
import { gatherEvidence, readScreen } from '../read-page.js';
import {
  keysOfSite,
  onRecordsChanged,
  readStorage,
  type SessionKey,
  sessionKeys,
  tabOfKey,
} from '../storage/session-keys.js';
import { loadSettings, onSettingsChanged } from '../storage/settings-store.js';
import { t } from '../ui/t.js';
import { type BrowserView, viewBrowser } from '../ui/view-browser.js';

export interface TabModel extends PageEvidence {
  id: number;
  isPrivate: boolean;
  browser: BrowserName;
  visits: Visit[];
  belief: BrowserView;
  waiting: WaitingCall[];
  /** The tab's last survey, if it was started from this origin. */
  survey?: TabSurvey;
  switches: Switch[];
  /** With the extension itself, ready to show. */
  problems: string[];
}

/** Reads what the background stored, so that opening the popup need not wake it. Undefined once the tab is gone. */
export async function loadTab(id: number): Promise<TabModel | undefined> {
  const stored = await loadWith(id, readStorage);
  if (stored?.page.noName !== 'notSeen') return stored;

  // The background may know more than the storage could take.
  let problem: string | undefined;
  const remembered = await loadWith(id, async (keys) => {
    const response = await ask('readRecords', { keys });
    problem = response.problem;
    return response.records;
  }).catch(() => stored);
  if (problem !== undefined) remembered?.problems.push(t('storageFailing', problem));
  return remembered;
}

async function loadWith(id: number, source: RecordSource): Promise<TabModel | undefined> {
  const records = new Records(source);
  const [tab, screen, settings] = await Promise.all([
    id < 0 ? undefined : browser.tabs.get(id).catch(() => undefined),
    readScreen(id),
    loadSettings(),
    records.load([
      sessionKeys.history(id),
      sessionKeys.waiting(id),
      sessionKeys.survey(id),
      sessionKeys.switches,
      sessionKeys.detections(id),
      sessionKeys.assignments,
      sessionKeys.watchingSince,
    ]),
  ]);
  if (!tab) return undefined;

  const scope = tab.incognito ? 'private' : 'ordinary';
  const keysOfSites = (urls: string[]): string[] =>
    urls.flatMap((url) => webUrl(url) ?? []).flatMap((address) => keysOfSite(scope, address));
  const history = records.get(sessionKeys.history(id)) ?? [];
  const survey = records.get(sessionKeys.survey(id));
  const switches = (records.get(sessionKeys.switches) ?? []).filter((made) => isInJarOf(tab, made));
  const requestsKey = sessionKeys.requests(id, screen.documentId ?? '');
  const urls = [screen, ...history, ...(survey ? [survey] : [])].map(({ url }) => url);
  await records.load([requestsKey, ...keysOfSites([...urls, ...switches.map(({ application }) => application)])]);
  const requests = records.get(requestsKey);
  const called = records.get(sessionKeys.health(scope, webUrl(screen.url)?.host ?? ''))?.calledHosts ?? [];
  await records.load([
    ...keysOfSites(requests?.groups.flatMap(({ own, origin }) => (own ? origin : [])) ?? []),
    ...called.map((host) => sessionKeys.health(scope, host)),
  ]);

  const settingsOf: SettingsOf = (url) => ({
    ...settingsFor(url, [settings.policy, settings.user]),
    observed: records.get(sessionKeys.domain(scope, url)),
  });
  const page = viewPage(history, { ...screen, watchingSince: records.get(sessionKeys.watchingSince) ?? 0 }, settingsOf);

  return {
    id,
    isPrivate: tab.incognito,
    browser: location.protocol === 'moz-extension:' ? 'firefox' : 'chrome',
    ...gatherEvidence((key) => records.get(key), { tabId: id, scope, page, settingsOf }),
    visits: viewVisits(history, settingsOf),
    belief: viewBrowser(page, records.get(sessionKeys.assignments), (asked) =>
      findDetection(records.get(sessionKeys.detections(id)), asked),
    ),
    waiting: (records.get(sessionKeys.waiting(id)) ?? []).filter(({ documentId }) => documentId === page.documentId),
    survey: survey?.pageOrigin === page.address?.origin ? survey : undefined,
    switches: switchesShown(switches, id, page),
    problems: [
      ...(settings.userProblem === undefined ? [] : [t('settingsUnreadable', settings.userProblem)]),
      ...settings.policyProblems.slice(0, 1).map((problem) => t('policyProblem', problem)),
    ],
  };
}

/** Shows a tab now, and again after every change. Loads never overlap, so the last one shown is the newest. */
export function followTab(id: number, show: (tab: TabModel | undefined) => void, fail: (error: unknown) => void): void {
  let last = Promise.resolve();
  let isQueued = false;

  function refresh(): void {
    if (isQueued) return;
    isQueued = true;
    last = last
      .then(async () => {
        isQueued = false;
        show(await loadTab(id));
      })
      .catch(fail);
  }

  onRecordsChanged((key) => (tabOfKey(key) ?? id) === id, refresh);
  browser.webNavigation.onCommitted.addListener(({ tabId, frameId }) => {
    if (tabId === id && frameId === 0) refresh();
  });
  browser.tabs.onRemoved.addListener(refresh);
  browser.permissions.onRemoved.addListener(refresh);
  onSettingsChanged(refresh);
  refresh();
}

type RecordSource = (keys: string[]) => Promise<Record<string, unknown>>;

/** The background's records, as far as the popup has asked for them. One record often says which others are needed. */
class Records {
  readonly #loaded = new Map<string, unknown>();

  constructor(private readonly source: RecordSource) {}

  /** Each round trip delays the first paint, so none is made for keys that are loaded already. */
  async load(keys: string[]): Promise<void> {
    const missing = [...new Set(keys)].filter((key) => !this.#loaded.has(key));
    if (missing.length === 0) return;
    const records = await this.source(missing);
    for (const key of missing) this.#loaded.set(key, records[key] ?? undefined);
  }

  get<Value>(key: SessionKey<Value>): Value | undefined {
    return this.#loaded.get(key) as Value | undefined;
  }
}
