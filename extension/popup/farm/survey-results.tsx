import type { ComponentChildren, JSX } from 'preact';
import type { SurveyReport, Tally } from '../../../src/survey/types.js';
import { t } from '../../ui/t.js';
import { Bar } from '../parts/bar.js';
import { ServerName, type NameAndColour } from '../parts/server-name.js';
import { shortAddress } from '../parts/short-address.js';
import { caveats, tallyText, valuesOf, verdictText, type NameOf } from './describe-survey.js';

interface SurveyRowProps {
  appearance: NameAndColour | undefined;
  tally: Tally;
  busiest: number;
  isOdd?: boolean;
  children?: ComponentChildren;
}

export function SurveyRow({ appearance, tally, busiest, isOdd, children }: SurveyRowProps): JSX.Element {
  const { count, share, failures } = tally;
  return (
    <li>
      <div class="row-head">
        <ServerName appearance={appearance} />
        <Bar share={count / busiest} failedShare={failures / busiest} colour={appearance?.colour} />
        <span class="figure">
          {Math.round(share * 100)}%{failures > 0 && <strong class="bad"> · {t('failedCount', failures)}</strong>}
          {isOdd && failures === 0 && <span class="tag warn">{t('oddOneOut')}</span>}
        </span>
      </div>
      <div class="line tally">
        <span class="muted grow">{tallyText(tally)}</span>
        {children}
      </div>
    </li>
  );
}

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
