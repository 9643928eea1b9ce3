import browser from 'webextension-polyfill';
import { withIssued } from '../../../src/affinity/ledger.js';
import { isMasked, maskAddress, webUrl } from '../../../src/http/addresses.js';
import { createConcealer } from '../../../src/http/conceal.js';
import { type PageView, repeatableAddress } from '../../../src/page/view-page.js';
import { defaultCount } from '../../../src/survey/bounds.js';
import { conductSurvey } from '../../../src/survey/conduct-survey.js';
import { secretsOf } from '../../../src/survey/tab/choose-identity.js';
import { anonymous, withCookie } from '../../../src/survey/tab/survey-headers.js';
import { surveyedHealth } from '../../../src/survey/tab/surveyed-health.js';
import { maySurvey, namesServers, type SurveyOrder, type TabSurvey } from '../../../src/survey/tab/tab-survey.js';
import type { ReportWithPins, SurveyReport } from '../../../src/survey/types.js';
import { messageOf } from '../../../src/text/input-error.js';
import type { OnSite } from '../../messages.js';
import type { Scope } from '../../../src/page/recorder/store.js';
import { t } from '../../ui/t.js';
import { records, surveyOf, viewSite } from '../state/read.js';
import { settingsOf } from '../state/settings.js';
import { recorder } from '../state/recorder.js';
import { recordSurvey } from '../state/tabs.js';
import type { SurveyFetcher } from './survey-fetch.js';
import { removeUnusedRules } from './survey-rules.js';
import { SurveyRun } from './survey-run.js';
import { cookiesOfTab, identityOfTab } from './survey-sign-in.js';

interface CheckedOrder extends OnSite, SurveyOrder {
  page: PageView;
  scope: Scope;
  address: URL;
  isOfPage: boolean;
  /** The tab's last survey, if it was of the same address. */
  earlier?: TabSurvey;
}

const running = new Map<number, SurveyRun>();

/** Resolves once the survey has started. It goes on by itself. */
export async function startSurvey(order: OnSite & SurveyOrder): Promise<void> {
  const plan = await checkOrder(order);
  const { tabId } = plan;
  cancelSurvey({ tabId });
  const run = new SurveyRun();
  running.set(tabId, run);
  void runSurvey(plan, run).finally(() => {
    if (running.get(tabId) === run) running.delete(tabId);
  });
}

export function cancelSurvey({ tabId }: { tabId: number }): void {
  running.get(tabId)?.breakOff();
}

/** Ends the surveys that a stopped background left halfway, and drops their secrets. Only a click starts one again. */
export function closeStaleSurveys(): void {
  removeUnusedRules().catch(console.error);
  for (const tabId of records.tabIds()) {
    const report = surveyOf(tabId);
    if (report?.state === 'running' && !running.has(tabId)) recordSurvey(tabId, { ...report, state: 'cancelled' });
  }
}

/** Whatever a page of the extension asks for, a survey stays on the tab's site. */
async function checkOrder(order: OnSite & SurveyOrder): Promise<CheckedOrder> {
  const { tabId, origin } = order;
  const { page, address: pageAddress, scope } = await viewSite(order);
  const own = repeatableAddress(page);
  if (!own) throw new Error(t('tabMovedOn'));
  const asked = webUrl((order.url ?? own.url).replace(/#.*/s, ''));
  if (!asked) throw new Error(t('surveyOffSite'));
  // A stored survey has lost its address's secrets, and only the page that still has them can give them back.
  const address = isMasked(asked) && maskAddress(asked) === own.shown ? new URL(own.url) : asked;
  if (isMasked(address)) throw new Error(t('tabMovedOn'));

  const url = maskAddress(address);
  const last = surveyOf(tabId);
  const earlier = last?.url === url && last.pageOrigin === origin ? last : undefined;
  const isOnSite =
    earlier !== undefined || maySurvey(address.href, pageAddress, records.requestsOf(tabId, page.documentId));
  if (!isOnSite || settingsOf(address).ignored) throw new Error(t('surveyOffSite'));
  return { ...order, page, scope, address, isOfPage: earlier?.isOfPage ?? url === own.shown, earlier };
}

async function runSurvey(plan: CheckedOrder, run: SurveyRun): Promise<void> {
  const { tabId, origin, page, scope, address, isOfPage, earlier, count, sticky, signedIn = false } = plan;
  const { signal } = run;
  const url = maskAddress(address);
  const blank = {
    version: 1 as const,
    url,
    requested: count ?? defaultCount,
    completed: 0,
    servers: [],
    differences: [],
    limits: [],
  };

  let hasCookies = false;
  let fetcher: SurveyFetcher | undefined;

  function keep(report: ReportWithPins): void {
    if (!recorder.tabs.isOpen(tabId)) run.breakOff();
    if (running.get(tabId) !== run || !recorder.tabs.isOpen(tabId)) return;
    const { problem } = run;
    const shown = problem === undefined ? report : { ...blank, state: report.state };
    learnFromSurvey(plan, shown);
    const traits = { clearsSiteData: earlier?.clearsSiteData, ...fetcher?.traits };
    const source = { pageOrigin: origin, documentId: page.documentId, isOfPage };
    recordSurvey(tabId, { ...shown, ...traits, ...source, signedIn, count, hasCookies, takenAt: Date.now(), problem });
  }

  let report: SurveyReport = { ...blank, state: 'cancelled' };
  keep({ ...blank, state: 'running' });
  try {
    const tab = await browser.tabs.get(tabId);
    function fetcherFor(target: URL): Promise<SurveyFetcher> {
      const isOwn = target.origin === address.origin;
      // Another host of the site may rightly need a proxy that the page does not.
      const isFree = !page.response || (page.proxy === undefined && target.origin !== origin);
      const acceptsProxy = (proxy: string | undefined): boolean => isFree || proxy === page.proxy;
      return run.open({ tab, address: target, isOfPage: isOfPage && isOwn, acceptsProxy });
    }
    fetcher = await fetcherFor(address);
    const identity = signedIn ? await identityOfTab({ tabId, scope, earlier, address, fetcher, signal }) : anonymous;
    report = await conductSurvey({
      url,
      count,
      rules: settingsOf(address).rules,
      signal,
      sticky,
      signedIn,
      conceal: createConcealer(secretsOf(address, identity)),
      assets: isOfPage,
      loadedFiles: records.requestsOf(tabId, page.documentId)?.files,
      mayRequest: (file) =>
        maySurvey(file.href, address, records.requestsOf(tabId, page.documentId)) && !settingsOf(file).ignored,
      async send(asked, signal, { cookies = [] }, headers) {
        const file = asked === url ? undefined : new URL(asked);
        const sender = await fetcherFor(file ?? address);
        return sender.send(
          sender === fetcher ? cookies.reduce(withCookie, identity) : anonymous,
          signal,
          file,
          file && headers,
        );
      },
      onProgress: keep,
    });
    const cookies = await cookiesOfTab({ tabId, scope, address, earlier: report }).catch(() => []);
    hasCookies = cookies.length > 0;
  } catch (error) {
    run.breakOff(messageOf(error));
  }
  // The secrets go before the result shows.
  await run.close();
  keep(report);
}

/** Gives the servers their colours, and notes the cookies that lead to them. */
function learnFromSurvey({ scope, origin, address }: CheckedOrder, report: ReportWithPins): void {
  if (!namesServers(report)) return;
  const page = new URL(origin);
  for (const { name } of report.servers) recorder.sites.addServer(scope, page, page, name, false);
  if (report.state === 'running') return;
  if (report.state === 'done' && report.servers.length > 0)
    recorder.health.change(
      scope,
      page,
      address,
      (health) => (health.surveyed = surveyedHealth(health, report, Date.now())),
    );
  recorder.sites.changeLedger(scope, address, (before) =>
    (report.pins ?? []).reduce((ledger, { server, cookies }) => withIssued(ledger, address, server, cookies), before),
  );
}
