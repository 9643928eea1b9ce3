import type { ComponentChildren, JSX } from 'preact';
import type { SurveyedServer, SurveyReport, Tally } from '../../../src/survey/types.js';
import { t, type MessageKey } from '../../ui/t.js';
import { Bar } from '../parts/bar.js';
import { ServerName, type NameAndColour } from '../parts/server-name.js';
import { tallyText } from './describe-survey.js';

interface SurveyRowProps {
  appearance: NameAndColour | undefined;
  tally: Tally;
  busiest: number;
  tag?: MessageKey;
  children?: ComponentChildren;
}

export function SurveyRow({ appearance, tally, busiest, tag, children }: SurveyRowProps): JSX.Element {
  const { count, share, failures } = tally;
  return (
    <li>
      <div class="row-head">
        <ServerName appearance={appearance} />
        <Bar share={count / busiest} failedShare={failures / busiest} colour={appearance?.colour} />
        <span class="figure">
          {Math.round(share * 100)}%{failures > 0 && <strong class="bad"> · {t('failedCount', failures)}</strong>}
          {tag && failures === 0 && <span class="tag warn">{t(tag)}</span>}
        </span>
      </div>
      <div class="line tally">
        <span class="muted grow">{tallyText(tally)}</span>
        {children}
      </div>
    </li>
  );
}

/** The one word that says most about a server. Where the verdict has a cause, being in the minority is no fault. */
export function tagOf({ name, slow }: SurveyedServer, survey: SurveyReport): MessageKey | undefined {
  const { sessionKnownTo, lacking, differences } = survey;
  if (sessionKnownTo) return sessionKnownTo.includes(name) ? undefined : 'tagNoSession';
  if (lacking) return lacking.includes(name) ? 'tagLacking' : undefined;
  if (differences.some(({ odd }) => odd.includes(name))) return 'oddOneOut';
  return slow && 'tagSlow';
}
