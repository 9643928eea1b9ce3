import { pinsOn, pinsServer } from '../../../src/affinity/ledger.js';
import { timeLimitMs } from '../../../src/survey/bounds.js';
import { chooseIdentity } from '../../../src/survey/tab/choose-identity.js';
import type { Identity } from '../../../src/survey/tab/survey-headers.js';
import type { TabSurvey } from '../../../src/survey/tab/tab-survey.js';
import type { SurveyResponse } from '../../../src/survey/options.js';
import type { Scope } from '../../../src/page/recorder/store.js';
import { records, settingsOf } from '../state/read.js';
import { thisBrowser } from '../this-browser.js';
import { cookiesFor } from '../cookie-jar.js';
import type { SurveyFetcher } from './survey-fetch.js';

interface SignIn {
  tabId: number;
  scope: Scope;
  /** The survey of the same address that led to this one, if there was one. */
  earlier?: Pick<TabSurvey, 'pins' | 'groupingCookie' | 'clearsSiteData'>;
  address: URL;
  fetcher: SurveyFetcher;
  signal: AbortSignal;
}

/**
 * Firefox asks the user anew which client certificate to present. The test leaves that choice to the browser.
 * Shown by real-farm-survey-popup.test.ts: "a site that needs a client certificate is surveyed with it".
 */
const choosingMs = 60_000;

/** The tab's cookies, apart from those that would hold it to one server. */
export async function cookiesOfTab({
  tabId,
  scope,
  earlier,
  address,
}: Omit<SignIn, 'fetcher' | 'signal'>): Promise<Identity['cookies']> {
  const pins = [...pinsOn(records.domainMemoryOf(scope, address).ledger, address), ...(earlier?.pins ?? [])];
  return (await cookiesFor(tabId, address.href))
    .filter((cookie) => cookie.name !== earlier?.groupingCookie && !pinsServer(cookie, pins, settingsOf(address)))
    .map(({ name, value }) => ({ name, value }));
}

/** What the tab would show to the site. */
export async function identityOfTab({ tabId, scope, earlier, address, fetcher, signal }: SignIn): Promise<Identity> {
  const cookies = await cookiesOfTab({ tabId, scope, earlier, address });
  const within = (limitMs: number): AbortSignal => AbortSignal.any([signal, AbortSignal.timeout(limitMs)]);

  async function probe(identity: Identity): Promise<SurveyResponse | undefined> {
    const limitMs = identity.withCredentials ? choosingMs : timeLimitMs;
    const response = await fetcher.send(identity, within(limitMs)).catch(() => undefined);
    await response?.body?.cancel().catch(() => undefined);
    return response;
  }

  // In Chromium, the background has the ordinary windows' credentials, which are not a private tab's. That
  // follows from the manifest's default, `"incognito": "spanning"`, and no test shows it.
  // See https://developer.chrome.com/docs/extensions/mv2/manifest/incognito.
  const isOwn = thisBrowser === 'firefox' || scope === 'ordinary';
  return chooseIdentity({
    browser: thisBrowser,
    isSecure: address.protocol === 'https:',
    cookies,
    mayUseCredentials: () => isOwn && !earlier?.clearsSiteData && !fetcher.traits.clearsSiteData,
    probe,
    borrowAuthorization: () => fetcher.borrowAuthorization(within(timeLimitMs)),
  });
}
