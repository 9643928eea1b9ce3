import browser from 'webextension-polyfill';
import { findDetection } from '../../../src/capabilities/sets/cached-detection.js';
import type { RequestLog } from '../../../src/requests/request-log.js';
import { settingsFor } from '../../../src/settings/settings-for.js';
import { webUrl } from '../../../src/sites/addresses.js';
import { emptySite, type SiteMemory } from '../../../src/sites/site-memory.js';
import type { SurveyReport } from '../../../src/survey/types.js';
import type { Switch } from '../../../src/switching/switch-outcome.js';
import { viewPage, type PageView } from '../../../src/tabs/view-page.js';
import type { SettingsOf } from '../../../src/tabs/view-response.js';
import { viewVisits, type Visit } from '../../../src/tabs/view-visits.js';
import { ask } from '../../messages.js';
import { readScreen } from '../../read-screen.js';
import { parseRecord, sessionKeys, tabOfKey, type SessionKey } from '../../storage/session-keys.js';
import { loadSettings, onSettingsChanged } from '../../storage/settings-store.js';
import { t } from '../../ui/t.js';
import { viewBrowser, type BrowserView } from '../../ui/view-browser.js';

export interface TabModel {
  id: number;
  isPrivate: boolean;
  page: PageView;
  visits: Visit[];
  belief: BrowserView;
  requests?: RequestLog;
  /** The tab's last survey, if it was of this origin. */
  survey?: SurveyReport;
  switched?: Switch;
  settingsOf: SettingsOf;
  siteOf: (address: URL) => SiteMemory;
  /** With the extension itself, ready to show. */
  problems: string[];
}

type Records = <Value>(key: SessionKey<Value>) => Value | undefined;
type ReadRecords = (keys: string[]) => Promise<Records>;

/** Reads what the background stored, so that opening the popup need not wake it. Undefined once the tab is gone. */
export async function loadTab(id: number): Promise<TabModel | undefined> {
  const stored = await loadWith(id, readStorage);
  if (stored?.page.noName !== 'notSeen') return stored;

  // The background may know more than the storage could take.
  let problem: string | undefined;
  const remembered = await loadWith(id, async (keys) => {
    const response = await ask('readRecords', { keys });
    problem = response.problem;
    return <Value>(key: SessionKey<Value>) => (response.records[key] ?? undefined) as Value | undefined;
  }).catch(() => stored);
  if (problem !== undefined) remembered?.problems.push(t('storageFailing', problem));
  return remembered;
}

async function readStorage(keys: string[]): Promise<Records> {
  const stored = await browser.storage.session.get(keys).catch((): Record<string, unknown> => ({}));
  return <Value>(key: SessionKey<Value>) => parseRecord(stored[key]) as Value | undefined;
}

async function loadWith(id: number, read: ReadRecords): Promise<TabModel | undefined> {
  const [tab, screen, settings, ofTab] = await Promise.all([
    id < 0 ? undefined : browser.tabs.get(id).catch(() => undefined),
    readScreen(id),
    loadSettings(),
    read([sessionKeys.history(id), sessionKeys.survey(id), sessionKeys.watchingSince]),
  ]);
  if (!tab) return undefined;

  const scope = tab.incognito ? 'private' : 'ordinary';
  const history = ofTab(sessionKeys.history(id)) ?? [];
  const visited = [screen, ...history].flatMap(({ url }) => webUrl(url) ?? []);
  const ofSites = await read([...new Set(visited.map((url) => sessionKeys.observations(scope, url)))]);
  const settingsOf: SettingsOf = (url) => ({
    ...settingsFor(url, [settings.policy, settings.user]),
    observed: ofSites(sessionKeys.observations(scope, url)),
  });
  const page = viewPage(history, { ...screen, watchingSince: ofTab(sessionKeys.watchingSince) ?? 0 }, settingsOf);
  const visits = viewVisits(history, settingsOf);

  const siteKey = ({ host }: URL): SessionKey<SiteMemory> => sessionKeys.site(scope, host);
  const addresses = [
    page.address,
    ...visits.map(({ address }) => address),
    ...page.redirects.map(({ url }) => new URL(url)),
  ];
  const requestsKey = sessionKeys.requests(id, page.documentId ?? '');
  const switchKey = sessionKeys.switch(id, page.address?.host ?? '');
  const survey = ofTab(sessionKeys.survey(id));
  const ofPage = await read([
    requestsKey,
    sessionKeys.assignments,
    sessionKeys.detections(id),
    switchKey,
    ...addresses.flatMap((address) => (address ? siteKey(address) : [])),
  ]);

  return {
    id,
    isPrivate: tab.incognito,
    page,
    visits,
    belief: viewBrowser(page, ofPage(sessionKeys.assignments), (asked) =>
      findDetection(ofPage(sessionKeys.detections(id)), asked),
    ),
    requests: page.noName === 'ignored' ? undefined : ofPage(requestsKey),
    survey: survey?.url.startsWith(`${page.address?.origin ?? ''}/`) ? survey : undefined,
    switched: ofPage(switchKey),
    settingsOf,
    siteOf: (address) => ({ ...emptySite, ...ofPage(siteKey(address)) }),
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

  browser.storage.session.onChanged.addListener((changes) => {
    if (Object.keys(changes).some((key) => (tabOfKey(key) ?? id) === id)) refresh();
  });
  browser.webNavigation.onCommitted.addListener(({ tabId, frameId }) => {
    if (tabId === id && frameId === 0) refresh();
  });
  browser.tabs.onRemoved.addListener(refresh);
  browser.permissions.onRemoved.addListener(refresh);
  onSettingsChanged(refresh);
  refresh();
}
