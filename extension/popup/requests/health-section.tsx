import { Fragment, type JSX } from 'preact';
import { useState } from 'preact/hooks';
import { appearanceOf } from '../../../src/origin/labels/roster.js';
import { windowMinutes } from '../../../src/page/health/health-record.js';
import { isSick, type ServerSummary, summariseHealth } from '../../../src/page/health/summarise-health.js';
import { ask } from '../../messages.js';
import { Button, Paragraphs, useCommand } from '../../ui/controls.js';
import { healthSentences, outcomeTexts } from '../../ui/describe-health.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';
import { AfterPaint, Fold, Section } from '../parts/section.js';
import { ServerName } from '../parts/server-name.js';

/** Which server is sick, and nothing when all are well. It stays after Clear, so that the button keeps the focus. */
export function HealthNotice({ tab }: { tab: TabModel }): JSX.Element | null {
  const [run, problem] = useCommand();
  const [clearedOn, setClearedOn] = useState<string>();
  const { address, documentId = '' } = tab.page;
  const sentences = healthSentences(tab);
  if (!address || (sentences.length === 0 && clearedOn !== documentId)) return null;

  const clear = (): void => {
    setClearedOn(documentId);
    run(ask('clearHealth', { tabId: tab.id, origin: address.origin }));
  };
  return (
    <div id="sick" class={`notice problem line ${sentences.length > 0 ? 'warn' : ''}`}>
      <div class="grow stack" role="status">
        <Paragraphs texts={sentences.length > 0 ? sentences : [t('healthCleared')]} />
        {problem !== undefined && <p class="bad">{problem}</p>}
      </div>
      <Button text={t('clearHealth')} aria-label={t('clearHealthLabel')} onClick={clear} />
    </div>
  );
}

const shownAtOnce = 4;

/** The figures behind the notice. The page's own requests have a section of their own. */
export function HealthSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const { address } = tab.page;
  const summaries = summariseHealth(tab.health);
  const sick = summaries.filter(isSick).slice(0, shownAtOnce);
  if (!address || sick.length === 0) return null;
  const others = summaries.filter((summary) => !sick.includes(summary));

  const row = (summary: ServerSummary): JSX.Element => {
    const { origin, server, failures, slow } = summary;
    const settings = tab.settingsOf(new URL(origin));
    return (
      <li key={[origin, server].join()} class="line">
        <ServerName
          appearance={server === undefined ? undefined : appearanceOf(server, tab.siteOf(address).roster, settings)}
        />{' '}
        <span class={failures > 0 ? 'grow outcomes bad' : 'grow outcomes muted'}>
          {outcomeTexts(summary).map((text, index) => (
            <Fragment key={text}>
              {index > 0 && ' · '}
              <span class="figure">{text}</span>
            </Fragment>
          ))}
        </span>{' '}
        {slow && <span class="tag warn">{t('tagSlow')}</span>}
      </li>
    );
  };
  return (
    <Section title="health">
      <p class="muted health-scope">{t('healthScope', windowMinutes)}</p>
      <ul>{sick.map(row)}</ul>
      {others.length > 0 && (
        <Fold summary={t('otherServers', others.length)}>
          <AfterPaint>
            <ul>{others.map(row)}</ul>
          </AfterPaint>
        </Fold>
      )}
    </Section>
  );
}
