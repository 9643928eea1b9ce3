import type { ComponentChildren, JSX } from 'preact';
import type { Tally } from '../../src/survey/types.js';
import { t } from '../ui/t.js';
import { Bar } from './bar.js';
import { tallyText } from './describe-survey.js';
import { ServerName, type NameAndColour } from './server-name.js';

interface SurveyRowProps {
  look: NameAndColour | undefined;
  tally: Tally;
  busiest: number;
  isOdd?: boolean;
  children?: ComponentChildren;
}

export function SurveyRow({ look, tally, busiest, isOdd, children }: SurveyRowProps): JSX.Element {
  const { count, share, failures } = tally;
  return (
    <li>
      <div class="row-head">
        <ServerName look={look} />
        <Bar share={count / busiest} failedShare={failures / busiest} colour={look?.colour} />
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
