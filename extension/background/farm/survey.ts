import { withPin } from '../../../src/sites/pins.js';
import { surveyFarm } from '../../../src/survey/survey-farm.js';
import type { SurveyReport } from '../../../src/survey/types.js';
import { repeatableAddress } from '../../../src/tabs/view-page.js';
import type { OnSite } from '../../messages.js';
import { sessionKeys } from '../../storage/session-keys.js';
import { t } from '../../ui/t.js';
import { knownTabs, viewSite } from '../state/read.js';
import { session } from '../state/session.js';
import { settingsOf } from '../state/settings.js';
import { changeSite, giveColour } from '../state/sites.js';
import { isOpen } from '../state/tabs.js';
import { surveyFetch } from './survey-fetch.js';

const running = new Map<number, AbortController>();

/** Resolves once the survey has started. It goes on by itself. */
export async function startSurvey({ count, ...onSite }: OnSite & { count: number }): Promise<void> {
  const { tabId } = onSite;
  const { page, address, scope } = await viewSite(onSite);
  const url = repeatableAddress(page)?.url;
  if (url === undefined) throw new Error(t('tabMovedOn'));

  cancelSurvey({ tabId });
  const controller = new AbortController();
  running.set(tabId, controller);

  function keep(report: SurveyReport): void {
    if (running.get(tabId) !== controller || !isOpen(tabId)) return;
    for (const { name, pin } of report.servers) {
      giveColour(scope, address, name);
      if (pin && report.state !== 'running')
        changeSite(scope, address.host, ({ pins }) => ({ pins: withPin(pins, name, [pin]) }));
    }
    session.write(sessionKeys.survey(tabId), report);
  }

  keep({ version: 1, url, state: 'running', requested: count, completed: 0, servers: [], differences: [], limits: [] });
  const { rules } = settingsOf(address);
  void surveyFarm({ url, count, rules, signal: controller.signal, send: surveyFetch, onProgress: keep })
    .then(keep)
    .finally(() => {
      if (running.get(tabId) === controller) running.delete(tabId);
      closeStaleSurveys();
    });
}

export function cancelSurvey({ tabId }: { tabId: number }): void {
  running.get(tabId)?.abort();
}

/** Ends the surveys that a stopped background left halfway. Only a click starts one again. */
export function closeStaleSurveys(): void {
  for (const tabId of knownTabs()) {
    const report = session.read(sessionKeys.survey(tabId));
    if (report?.state === 'running' && !running.has(tabId)) {
      session.write(sessionKeys.survey(tabId), { ...report, state: 'cancelled' });
    }
  }
}
