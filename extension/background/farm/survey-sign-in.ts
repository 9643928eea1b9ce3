import { timeLimitMs } from '../../../src/survey/bounds.js';
import type { SurveyResponse } from '../../../src/survey/types.js';
import { pinsServer } from '../../../src/switching/pinning-cookies.js';
import { chooseIdentity } from '../../../src/tab-survey/choose-identity.js';
import type { Identity } from '../../../src/tab-survey/survey-headers.js';
import type { TabSurvey } from '../../../src/tab-survey/tab-survey.js';
import type { Scope } from '../../storage/session-keys.js';
import { settingsOf, siteOf } from '../state/read.js';
import { thisBrowser } from '../this-browser.js';
import { cookiesFor } from './cookie-jar.js';
import type { SurveyFetcher } from './survey-fetch.js';

interface SignIn {
  tabId: number;
  scope: Scope;
  /** The survey of the same address that led to this one. */
  earlier: TabSurvey;
  fetcher: SurveyFetcher;
  signal: AbortSignal;
}

/** Firefox asks the user anew which client certificate to present. */
const choosingMs = 60_000;

/** What the tab would show to the site, apart from the cookies that would hold it to one server. */
export async function identityOfTab({ tabId, scope, earlier, fetcher, signal }: SignIn): Promise<Identity> {
  const address = new URL(earlier.url);
  const pins = [
    ...siteOf(scope, address.host).pins,
    ...earlier.servers.flatMap(({ name, pin }) => (pin ? { server: name, cookies: [pin] } : [])),
  ];
  const cookies = (await cookiesFor(tabId, address.href))
    .filter((cookie) => cookie.name !== earlier.groupingCookie && !pinsServer(cookie, pins, settingsOf(address)))
    .map(({ name, value }) => ({ name, value }));
  const within = (limitMs: number): AbortSignal => AbortSignal.any([signal, AbortSignal.timeout(limitMs)]);

  async function probe(identity: Identity): Promise<SurveyResponse | undefined> {
    const limitMs = identity.withCredentials ? choosingMs : timeLimitMs;
    const response = await fetcher.send(identity, within(limitMs)).catch(() => undefined);
    await response?.body?.cancel().catch(() => undefined);
    return response;
  }

  // In Chromium, the background has the ordinary windows' credentials, which are not a private tab's.
  const isOwn = thisBrowser === 'firefox' || scope === 'ordinary';
  return chooseIdentity({
    browser: thisBrowser,
    isSecure: address.protocol === 'https:',
    cookies,
    mayUseCredentials: () => isOwn && !earlier.clearsSiteData && !fetcher.traits.clearsSiteData,
    probe,
    borrowAuthorization: () => fetcher.borrowAuthorization(within(timeLimitMs)),
  });
}
