import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { defaultCount, maxCount } from '../../../src/survey/bounds.js';
import type { SurveyReport } from '../../../src/survey/types.js';
import { ask } from '../../messages.js';
import { t } from '../../ui/t.js';

interface SurveyControlsProps {
  survey: SurveyReport | undefined;
  isRoot: boolean;
  start: (count: number) => void;
  cancel: () => void;
}

const counts = [10, defaultCount, 100, maxCount];
const wakeMilliseconds = 2000;

export function SurveyControls({ survey, isRoot, start, cancel }: SurveyControlsProps): JSX.Element {
  const [count, setCount] = useState(defaultCount);
  const isRunning = survey?.state === 'running';

  // A background that was stopped halfway ends the survey when it wakes.
  useEffect(() => {
    if (!isRunning) return undefined;
    const timer = setInterval(() => void ask('readRecords', { keys: [] }), wakeMilliseconds);
    return () => clearInterval(timer);
  }, [isRunning]);

  return (
    <>
      <div class="line">
        {/* One button for both, so that the keyboard's focus stays put. */}
        <button type="button" onClick={() => (isRunning ? cancel() : start(count))}>
          {t(isRunning ? 'cancelSurvey' : isRoot ? 'surveyRoot' : 'surveyFarm')}
        </button>
        {isRunning ? (
          <>
            <progress class="grow" aria-label={t('surveyFarm')} value={survey.completed} max={survey.requested} />
            <span class="figure">{t('surveyProgress', survey.completed, survey.requested)}</span>
          </>
        ) : (
          <select
            class="quiet"
            aria-label={t('surveyCount')}
            value={count}
            onChange={(event) => setCount(Number(event.currentTarget.value))}
          >
            {counts.map((option) => (
              <option key={option} value={option}>
                {t('requestCount', option)}
              </option>
            ))}
          </select>
        )}
      </div>
      {isRoot && !isRunning && <p class="muted aside">{t('surveyRootHelp')}</p>}
    </>
  );
}
