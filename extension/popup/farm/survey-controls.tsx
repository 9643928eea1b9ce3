import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { shortAddress } from '../../../src/http/addresses.js';
import { defaultCount, maxCount } from '../../../src/survey/bounds.js';
import { maySurvey, type SurveyOrder, type TabSurvey } from '../../../src/survey/tab/tab-survey.js';
import { ask } from '../../messages.js';
import { Button, LinkButton, useCommand } from '../../ui/controls.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';

/** Repeats the last survey in another way. */
export type SurveyAgain = (changes: Pick<SurveyOrder, 'signedIn' | 'sticky'>) => void;

interface SurveyControlsProps {
  survey: TabSurvey | undefined;
  isRoot: boolean;
  /** The page's own request or response had one. */
  hasAffinityCookie: boolean;
  start: (count?: number) => void;
  again: SurveyAgain;
  cancel: () => void;
}

const counts = [10, defaultCount, 100, maxCount];
const wakeMilliseconds = 2000;

export function SurveyControls(props: SurveyControlsProps): JSX.Element {
  const { survey, isRoot, hasAffinityCookie, start, again, cancel } = props;
  const [count, setCount] = useState<number>();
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
        <Button
          text={t(isRunning ? 'cancelSurvey' : isRoot ? 'surveyRoot' : 'surveyFarm')}
          onClick={() => (isRunning ? cancel() : start(count))}
        />
        {isRunning ? (
          <Progress survey={survey} />
        ) : (
          <select
            class="quiet"
            aria-label={t('surveyCount')}
            value={count ?? ''}
            onChange={(event) => setCount(Number(event.currentTarget.value) || undefined)}
          >
            <option value="">{t('untilSure')}</option>
            {counts.map((option) => (
              <option key={option} value={option}>
                {t('requestCount', option)}
              </option>
            ))}
          </select>
        )}
        {survey && !isRunning && survey.servers.length > 1 && (hasAffinityCookie || survey.pins) && (
          <Button
            text={t(survey.signedIn ? 'testAffinitySignedIn' : 'testAffinity')}
            class="link test-affinity"
            title={t(survey.signedIn ? 'signedInHelp' : 'testAffinityHelp')}
            onClick={() => again({ sticky: true, signedIn: survey.signedIn })}
          />
        )}
      </div>
      {isRoot && !isRunning && <p class="muted aside">{t('surveyRootHelp')}</p>}
    </>
  );
}

function Progress({ survey }: { survey: TabSurvey }): JSX.Element {
  const { completed, requested, affinity, filesChecked, filesFound = 1 } = survey;
  return affinity || filesChecked !== undefined ? (
    <>
      <progress key="open" class="grow" aria-label={t(affinity ? 'testAffinity' : 'surveyFarm')} />
      <span class="figure">
        {affinity ? t('affinityProgress', affinity.sent) : t('filesProgress', (filesChecked ?? 0) + 1, filesFound)}
      </span>
    </>
  ) : (
    <>
      <progress class="grow" aria-label={t('surveyFarm')} value={completed} max={requested} />
      <span class="figure">{t('surveyProgress', completed, requested)}</span>
    </>
  );
}

interface SurveyButtonProps {
  tab: TabModel;
  url: string;
  label?: string;
  /** Repeats the request with the user's cookies and credentials. */
  signedIn?: boolean;
  /** What to say before it, where it is offered. */
  children?: ComponentChildren;
}

/** Surveys one of the site's addresses. The result shows under Farm. */
export function SurveyButton({ tab, url, label, signedIn, children }: SurveyButtonProps): JSX.Element | null {
  const [run, problem] = useCommand();
  const { address } = tab.page;
  if (!address || !maySurvey(url, address, tab.requests)) return null;

  async function start(origin: string): Promise<void> {
    await ask('startSurvey', { tabId: tab.id, origin, url, signedIn });
    document.getElementById('farm')?.scrollIntoView();
  }

  const description = t('surveyAddress', shortAddress(new URL(url), address));
  return (
    <>
      {children}
      <LinkButton
        text={label ?? t(signedIn ? 'surveySignedIn' : 'survey')}
        title={signedIn ? t('signedInHelp') : description}
        aria-label={label ?? (signedIn ? undefined : description)}
        onClick={() => run(start(address.origin))}
      />
      {problem !== undefined && (
        <span class="bad" role="alert">
          {problem}
        </span>
      )}
    </>
  );
}
