import browser from 'webextension-polyfill';
import { isRecent } from '../../../src/page/health/health-record.js';
import { checkableRequests } from '../../../src/page/health/trouble.js';
import { timeLimitMs } from '../../../src/survey/bounds.js';
import { checkRequest } from '../../../src/survey/check/check-request.js';
import { contrastOfCheck } from '../../../src/survey/check/tab-check.js';
import { acceptOf } from '../../../src/survey/files/browser-rules.js';
import { anonymous } from '../../../src/survey/tab/survey-headers.js';
import { sumOf } from '../../../src/text/collections.js';
import { messageOf } from '../../../src/text/input-error.js';
import type { OnSite } from '../../messages.js';
import { t } from '../../ui/t.js';
import { evidenceOf, records, viewSite } from '../state/read.js';
import { recorder } from '../state/recorder.js';
import { recordCheck } from '../state/tabs.js';
import { SurveyRun } from './survey-run.js';
import { identityOfTab } from './survey-sign-in.js';

/** An asset's own headers are not heard, but browsers always send these. */
const usualAccepts: Partial<Record<string, string>> = {
  main_frame: acceptOf.page,
  sub_frame: acceptOf.page,
  stylesheet: acceptOf.style,
  image: acceptOf.picture,
};

/** A check that the browser has cut short tells its answer only from this many, and two for each server. */
const minAnswers = 5;

/** Repeats one of the page's GETs on every server. Only an address that the recorder has kept for this can be asked for. */
export async function checkOnEveryServer(order: OnSite & { url: string }): Promise<void> {
  const { tabId, url } = order;
  const { page, address: pageAddress, scope } = await viewSite(order);
  const request = checkableRequests(await evidenceOf(tabId)).findLast((one) => one.url === url);
  if (!request) throw new Error(t('surveyOffSite'));
  const address = new URL(url);
  const started = { documentId: page.documentId, url, time: Date.now() };
  const tab = await browser.tabs.get(tabId);
  const run = new SurveyRun();
  const { signal } = run;
  recordCheck(tabId, started);
  try {
    const fetcher = await run.open({
      tab,
      address,
      isOfPage: request.type === 'main_frame',
      acceptsProxy: (proxy) => proxy === page.proxy || (page.proxy === undefined && address.origin !== order.origin),
      patience: 8,
    });
    const { accept, origin, hasCookies } = request.sentWith ?? {};
    const user = hasCookies ? await identityOfTab({ tabId, scope, address, fetcher, signal }) : anonymous;
    const identity = { ...user, headers: { Origin: origin ?? null } };
    const headers = { Accept: accept ?? usualAccepts[request.type] ?? acceptOf.other };
    const servers = records.healthFor(scope, address.host)[0]?.servers ?? [];
    const answer = await checkRequest({
      ...records.settingsIn(scope)(address),
      request: { ...request, url },
      known: servers.flatMap(({ name, minutes }) =>
        isRecent(minutes.at(-1)?.start ?? 0, Date.now()) ? (name ?? []) : [],
      ),
      signal,
      send: (asked) =>
        fetcher.send(identity, AbortSignal.any([signal, AbortSignal.timeout(timeLimitMs)]), new URL(asked), headers),
    });
    const answered = sumOf(answer.servers, ({ outcomes }) => outcomes.length);
    const { heldBack } = fetcher.traits;
    if (heldBack && answered < Math.max(minAnswers, 2 * answer.servers.length)) run.breakOff(t('heldBack'));
    if (signal.aborted && !heldBack) run.breakOff(t('checkStopped'));
    const { problem } = run;
    recordCheck(tabId, problem === undefined ? { ...started, answer } : { ...started, problem });
    if (problem !== undefined || !recorder.tabs.isOpen(tabId)) return;
    const checked = contrastOfCheck(answer, address.origin, request, Date.now());
    recorder.health.change(scope, pageAddress, address, (health) => (health.checked = checked));
  } catch (error) {
    recordCheck(tabId, { ...started, problem: messageOf(error) });
  } finally {
    await run.close();
  }
}
