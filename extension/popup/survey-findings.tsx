import type { JSX } from 'preact';
import type { SurveyReport } from '../../src/survey/types.js';
import { t } from '../ui/t.js';
import { caveats, valuesOf, verdictText, type NameOf } from './describe-survey.js';
import { shortAddress } from './short-address.js';

export function SurveyFindings({ survey, nameOf }: { survey: SurveyReport; nameOf: NameOf }): JSX.Element {
  const verdict = verdictText(survey, nameOf);
  const address = new URL(survey.url);
  return (
    <div class="findings stack" role="status">
      {survey.differences.length === 0 ? (
        verdict !== undefined && <p class="notice good verdict">{verdict}</p>
      ) : (
        <div class="notice warn">
          <strong class="verdict">{verdict}</strong>
          <dl class="differences">
            {survey.differences.map((difference) => (
              <div key={difference.field}>
                <dt>{difference.field}</dt>
                {valuesOf(difference, nameOf).map(({ value, servers }) => (
                  <dd key={servers}>
                    <bdi>{servers}</bdi>: <code>{value}</code>
                  </dd>
                ))}
              </div>
            ))}
          </dl>
        </div>
      )}
      <p class="muted aside">
        {[t('surveyedAddress', shortAddress(address, address)), ...caveats(survey, nameOf)].join(' ')}
      </p>
    </div>
  );
}
