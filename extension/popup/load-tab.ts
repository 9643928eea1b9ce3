import browser from 'webextension-polyfill';
import { isInJarOf, type Switch } from '../../src/affinity/switches.js';
import { findDetection } from '../../src/capabilities/sets/cached-detection.js';
import { webUrl } from '../../src/http/addresses.js';
import type { BrowserName } from '../../src/page/events/quirks.js';
import type { PageEvidence } from '../../src/page/findings/page-evidence.js';
import { Records } from '../../src/page/recorder/records.js';
import { recordKeys, RecordStore, type Scope, tabOfKey } from '../../src/page/recorder/store.js';
import { switchesShown } from '../../src/page/switch-outcome.js';
import { viewVisits, type Visit } from '../../src/page/view-visits.js';
import { settingsFor } from '../../src/settings/settings-for.js';
import type { TabCheck } from '../../src/survey/check/tab-check.js';
import type { TabSurvey } from '../../src/survey/tab/tab-survey.js';
import { ask } from '../messages.js';
import { readScreen } from '../read-screen.js';
import { extensionKeys, onRecordsChanged, readStorage } from '../storage/stored-records.js';
import { loadSettings, onSettingsChanged } from '../storage/settings-store.js';
import { t } from '../ui/t.js';
import { type BrowserView, viewBrowser } from '../ui/view-browser.js';

export interface TabModel extends PageEvidence {
  id: number;
  isPrivate: boolean;
  browser: BrowserName;
  visits: Visit[];
  belief: BrowserView;
  /** The tab's last survey, if it was started from this origin. */
  survey?: TabSurvey;
  /** The last check of one of this page's requests. */
  check?: TabCheck;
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
  const store = new LoadedStore(source);
  const [tab, screen, settings] = await Promise.all([
    id < 0 ? undefined : browser.tabs.get(id).catch(() => undefined),
    readScreen(id),
    loadSettings(),
    store.load([
      recordKeys.history(id),
      recordKeys.waiting(id),
      extensionKeys.survey(id),
      extensionKeys.check(id),
      extensionKeys.switches,
      extensionKeys.detections(id),
      extensionKeys.assignments,
      extensionKeys.watchingSince,
    ]),
  ]);
  if (!tab) return undefined;

  const scope = tab.incognito ? 'private' : 'ordinary';
  const keysOfSites = (urls: string[]): string[] =>
    urls.flatMap((url) => webUrl(url) ?? []).flatMap((address) => keysOfSite(scope, address));
  const history = store.read(recordKeys.history(id)) ?? [];
  const survey = store.read(extensionKeys.survey(id));
  const switches = (store.read(extensionKeys.switches) ?? []).filter((serverSwitch) => isInJarOf(tab, serverSwitch));
  const requestsKey = recordKeys.requests(id, screen.documentId ?? '');
  const urls = [screen, ...history, ...(survey ? [survey] : [])].map(({ url }) => url);
  await store.load([requestsKey, ...keysOfSites([...urls, ...switches.map(({ application }) => application)])]);
  const requests = store.read(requestsKey);
  const called = store.read(recordKeys.health(scope, webUrl(screen.url)?.host ?? ''))?.calledHosts ?? [];
  await store.load([
    ...keysOfSites(requests?.groups.flatMap(({ own, origin }) => (own ? origin : [])) ?? []),
    ...called.map((host) => recordKeys.health(scope, host)),
  ]);

  store.write(recordKeys.scope(id), scope);
  const records = new Records(
    store,
    (url) => settingsFor(url, [settings.policy, settings.user]),
    (url) => possibleDomains(url).find((domain) => store.read(recordKeys.domain(scope, domain))) ?? '',
  );
  const evidence = records.evidenceOf(id, { ...screen, watchingSince: store.read(extensionKeys.watchingSince) ?? 0 });
  const { page, settingsOf } = evidence;

  return {
    id,
    isPrivate: tab.incognito,
    browser: location.protocol === 'moz-extension:' ? 'firefox' : 'chrome',
    ...evidence,
    visits: viewVisits(history, settingsOf),
    belief: viewBrowser(page, store.read(extensionKeys.assignments), (asked) =>
      findDetection(store.read(extensionKeys.detections(id)), asked),
    ),
    survey: survey?.pageOrigin === page.address?.origin ? survey : undefined,
    check: [store.read(extensionKeys.check(id))].find((check) => check?.documentId === page.documentId),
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
  // Trouble ends with time, and no record changes for that.
  setInterval(refresh, 60_000);
  refresh();
}

type RecordSource = (keys: string[]) => Promise<Record<string, unknown>>;

/** The background's records, as far as the popup has asked for them. One record often says which others are needed. */
class LoadedStore extends RecordStore {
  constructor(private readonly source: RecordSource) {
    super();
  }

  /** Each round trip delays the first paint, so none is made for keys that are loaded already. */
  async load(keys: string[]): Promise<void> {
    const missing = [...new Set(keys)].filter((key) => !this.records.has(key));
    if (missing.length === 0) return;
    const loaded = await this.source(missing);
    for (const key of missing) this.write(key, loaded[key] ?? undefined);
  }
}

function keysOfSite(scope: Scope, address: URL): string[] {
  return [
    recordKeys.site(scope, address.host),
    recordKeys.health(scope, address.host),
    ...possibleDomains(address).map((domain) => recordKeys.domain(scope, domain)),
  ];
}

/** `www.shop.co.uk`, `shop.co.uk`, `co.uk` and `uk`. The background has stored the record under the right one. */
function possibleDomains({ hostname }: URL): string[] {
  return hostname.split('.').map((_, index, labels) => labels.slice(index).join('.'));
}
