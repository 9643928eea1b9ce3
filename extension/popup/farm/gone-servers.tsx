import type { JSX } from 'preact';
import { keptPath } from '../../../src/http/addresses.js';
import { shownNameOf } from '../../../src/page/findings/page-evidence.js';
import type { TabSurvey } from '../../../src/survey/tab/tab-survey.js';
import { listedBriefly } from '../../../src/text/words.js';
import { durationText } from '../../ui/describe-requests.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';

/** The servers that answered the surveyed address lately, and did not answer the survey. */
export function GoneServers({ tab, survey }: { tab: TabModel; survey: TabSurvey }): JSX.Element | null {
  const { origin, pathname } = new URL(survey.url);
  const { path, gone = [] } = tab.health?.find((health) => health.origin === origin)?.surveyed ?? {};
  if (path !== keptPath(pathname) || gone.length === 0) return null;
  const names = listedBriefly(gone.map(({ name }) => shownNameOf(tab, origin, name)));
  const since = tab.now - Math.max(...gone.map(({ time }) => time));
  return <p class="notice warn">{t('goneServers', names, durationText(Math.max(since, 1000)))}</p>;
}
