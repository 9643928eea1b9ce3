import { createConcealer } from '../../../src/credentials/conceal.js';
import { messageOf } from '../../../src/input-error.js';
import { withPin } from '../../../src/sites/pins.js';
import { surveyFarm } from '../../../src/survey/survey-farm.js';
import type { SurveyReport } from '../../../src/survey/types.js';
import { secretsOf } from '../../../src/tab-survey/choose-identity.js';
import { maySurvey } from '../../../src/tab-survey/may-survey.js';
import { anonymous, withCookie } from '../../../src/tab-survey/survey-headers.js';
import { invitesSignIn, namesServers, type SurveyOrder, type TabSurvey } from '../../../src/tab-survey/tab-survey.js';
import { repeatableAddress, type PageView } from '../../../src/tabs/view-page.js';
import { browser } from '../../browser-api.js';
import type { OnSite } from '../../messages.js';
import { sessionKeys, type Scope } from '../../storage/session-keys.js';
import { t } from '../../ui/t.js';
import { knownTabs, requestsOf, viewSite } from '../state/read.js';
import { session } from '../state/session.js';
import { settingsOf } from '../state/settings.js';
import { changeSite, giveColour } from '../state/sites.js';
import { isOpen } from '../state/tabs.js';
import { SurveyFetcher } from './survey-fetch.js';
import { removeUnusedRules } from './survey-rules.js';
import { identityOfTab } from './survey-sign-in.js';

interface Plan extends OnSite, SurveyOrder {
  page: PageView;
  scope: Scope;
  address: URL;
  isOfPage: boolean;
  /** The tab's last survey, if it was of the same address. */
  earlier?: TabSurvey;
}

const running = new Map<number, AbortController>();

/** Resolves once the survey has started. It goes on by itself. */
export async function startSurvey(order: OnSite & SurveyOrder): Promise<void> {
  const plan = await checkOrder(order);
  const { tabId } = plan;
  cancelSurvey({ tabId });
  const controller = new AbortController();
  running.set(tabId, controller);
  void runSurvey(plan, controller).finally(() => {
    if (running.get(tabId) === controller) running.delete(tabId);
  });
}

export function cancelSurvey({ tabId }: { tabId: number }): void {
  running.get(tabId)?.abort();
}

/** Ends the surveys that a stopped background left halfway, and drops their secrets. Only a click starts one again. */
export function closeStaleSurveys(): void {
  removeUnusedRules().catch(console.error);
  for (const tabId of knownTabs()) {
    const report = session.read(sessionKeys.survey(tabId));
    if (report?.state === 'running' && !running.has(tabId)) {
      session.write(sessionKeys.survey(tabId), { ...report, state: 'cancelled' });
    }
  }
}

/** Whatever a page of the extension asks for, a survey stays on the tab's site, and is tried without the user first. */
async function checkOrder(order: OnSite & SurveyOrder): Promise<Plan> {
  const { tabId, origin, signedIn } = order;
  const { page, address: pageAddress, scope } = await viewSite(order);
  const pageUrl = repeatableAddress(page)?.url;
  if (pageUrl === undefined) throw new Error(t('tabMovedOn'));

  const url = (order.url ?? pageUrl).replace(/#.*/s, '');
  const last = session.read(sessionKeys.survey(tabId));
  const earlier = last?.url === url && last.pageOrigin === origin ? last : undefined;
  const isOnSite = earlier !== undefined || maySurvey(url, pageAddress, requestsOf(tabId, page.documentId));
  if (!isOnSite || settingsOf(new URL(url)).ignored) throw new Error(t('surveyOffSite'));
  if (signedIn && !(earlier && invitesSignIn(earlier))) throw new Error(t('surveyPlainFirst'));
  return { ...order, page, scope, address: new URL(url), isOfPage: earlier?.isOfPage ?? url === pageUrl, earlier };
}

async function runSurvey(plan: Plan, controller: AbortController): Promise<void> {
  const { tabId, origin, page, scope, address, isOfPage, earlier, count, sticky, signedIn = false } = plan;
  const { signal } = controller;
  const url = address.href;
  const blank = { version: 1 as const, url, requested: count, completed: 0, servers: [], differences: [], limits: [] };
  let fetcher: SurveyFetcher | undefined;
  let problem: string | undefined;

  function keep(report: SurveyReport): void {
    if (!isOpen(tabId)) controller.abort();
    if (running.get(tabId) !== controller || !isOpen(tabId)) return;
    const shown = problem === undefined ? report : { ...blank, state: report.state };
    learnFromSurvey(plan, shown);
    const traits = { clearsSiteData: earlier?.clearsSiteData, ...fetcher?.traits };
    const source = { pageOrigin: origin, documentId: page.documentId, isOfPage };
    session.write(sessionKeys.survey(tabId), { ...shown, ...traits, ...source, signedIn, problem });
  }

  function breakOff(reason?: string): void {
    problem ??= reason;
    controller.abort();
  }

  let report: SurveyReport = { ...blank, state: 'cancelled' };
  keep({ ...blank, state: 'running' });
  try {
    const tab = await browser.tabs.get(tabId);
    // Another host of the site may rightly need a proxy that the page does not.
    const isFree = !page.response || (page.proxy === undefined && address.origin !== origin);
    const acceptsProxy = (proxy: string | undefined): boolean => isFree || proxy === page.proxy;
    const opened = (fetcher = new SurveyFetcher({ tab, address, isOfPage, acceptsProxy, breakOff }));
    await opened.open();
    const identity =
      signedIn && earlier ? await identityOfTab({ tabId, scope, earlier, fetcher: opened, signal }) : anonymous;
    report = await surveyFarm({
      url,
      count,
      rules: settingsOf(address).rules,
      signal,
      sticky,
      signedIn,
      conceal: createConcealer(secretsOf(identity)),
      send: (_url, signal, { cookie }) => opened.send(withCookie(identity, cookie), signal),
      onProgress: keep,
    });
  } catch (error) {
    breakOff(messageOf(error));
  }
  // The secrets go before the result shows.
  await fetcher?.close().catch(console.error);
  keep(report);
}

/** Gives the servers their colours, and notes the cookies that lead to them. */
function learnFromSurvey({ scope, origin, address }: Plan, report: SurveyReport): void {
  if (!namesServers(report)) return;
  for (const { name, pin } of report.servers) {
    giveColour(scope, new URL(origin), name);
    if (pin && report.state !== 'running') {
      changeSite(scope, address.host, ({ pins }) => ({ pins: withPin(pins, name, [pin]) }));
    }
  }
}
