import browser from 'webextension-polyfill';
import { createConcealer } from '../../../src/http/conceal.js';
import { repeatableAddress } from '../../../src/page/view-page.js';
import { compareBrowsers } from '../../../src/survey/browsers/compare-browsers.js';
import { browserHeaderNames, requestHeadersOf, todaysBrowsers } from '../../../src/survey/browsers/todays-browsers.js';
import { secretsOf } from '../../../src/survey/tab/choose-identity.js';
import { anonymous } from '../../../src/survey/tab/survey-headers.js';
import type { BrowserComparison, OnSite } from '../../messages.js';
import { t } from '../../ui/t.js';
import { namesBySet } from '../definitions/detect-browser.js';
import { settingsOf, viewSite } from '../state/read.js';
import { SurveyRun } from './survey-run.js';

/** Requests the tab's page as each of today's browsers, without cookies. Nothing of it is stored. */
export async function compareTabsBrowsers(order: OnSite): Promise<BrowserComparison> {
  const { page } = await viewSite(order);
  const repeatable = repeatableAddress(page);
  if (!repeatable) throw new Error(t('tabMovedOn'));
  const address = new URL(repeatable.url);
  const run = new SurveyRun();
  try {
    const fetcher = await run.open({
      tab: await browser.tabs.get(order.tabId),
      address,
      isOfPage: true,
      acceptsProxy: (proxy) => !page.response || proxy === page.proxy,
    });
    const report = await compareBrowsers({
      url: address.href,
      rules: settingsOf(address).rules,
      signal: run.signal,
      conceal: createConcealer(secretsOf(address, anonymous)),
      send(url, signal, _steering, { Accept = '', ...own }) {
        // `fetch` may not set these, and this browser's own hints must not go out under another's name.
        const headers = Object.fromEntries(browserHeaderNames.map((name) => [name, own[name] ?? null]));
        return fetcher.send({ ...anonymous, headers }, signal, new URL(url), { Accept });
      },
    });
    if (fetcher.traits.heldBack) run.breakOff(t('heldBack'));
    if (run.problem !== undefined) throw new Error(run.problem);
    return {
      report: { ...report, url: repeatable.shown },
      takenFor: await namesBySet(page, todaysBrowsers.map(requestHeadersOf)),
    };
  } finally {
    await run.close();
  }
}
