import type { JSX } from 'preact';
import { findingsOf } from '../../../src/findings/findings.js';
import { isCode } from '../../../src/requests/builds.js';
import { describeFinding } from '../../ui/describe-finding.js';
import { t } from '../../ui/t.js';
import { SurveyButton } from '../farm/survey-button.js';
import type { TabModel } from '../model/load-tab.js';

/** The most telling cause of the page's trouble, and nothing when all is well. */
export function TopFinding({ tab }: { tab: TabModel }): JSX.Element | null {
  const [finding] = findingsOf(tab);
  if (!finding) return null;
  const request = 'request' in finding ? finding.request : undefined;
  return (
    <div id="finding" class="notice warn problem" role="status">
      <p>{describeFinding(finding).sentence}</p>
      {request?.url !== undefined && (
        <SurveyButton tab={tab} url={request.url} label={t(isCode(request) ? 'surveyThisFile' : 'surveyThisCall')} />
      )}
    </div>
  );
}
