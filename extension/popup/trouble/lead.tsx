import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { ask } from '../../messages.js';
import { LinkButton, Paragraphs, Problem, useCommand, withNamesUnbroken } from '../../ui/controls.js';
import type { TroubleLead } from '../../ui/describe-trouble.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';
import { LogLine } from '../requests/log-line.js';
import { CheckButton, CheckResult } from './check-button.js';
import './trouble.css';

/** What is wrong, what is known of it, and the one button that settles it. It says nothing when all is well. */
export function LeadNotice({ tab, lead }: { tab: TabModel; lead: TroubleLead | undefined }): JSX.Element | null {
  const [run, problem] = useCommand();
  const [clearedOn, setClearedOn] = useState<string>();
  const { address, documentId = '' } = tab.page;
  if (!address || (!lead && clearedOn !== documentId)) return null;

  const clear = (): void => {
    setClearedOn(documentId);
    run(ask('clearHealth', { tabId: tab.id, origin: address.origin }));
  };
  const failure = lead?.request;
  const finding = lead?.trouble.findings[0];
  const isCheckable = failure && finding?.kind !== 'wrongClock' && finding?.kind !== 'slowServer';
  return (
    <div id="trouble" class={`notice problem stack ${lead?.trouble.marksIcon ? 'warn' : ''}`}>
      <div class="stack" role="status">
        <p class="headline">{withNamesUnbroken(lead?.headline ?? t('healthCleared'))}</p>
        <Paragraphs class="known" texts={lead?.known ?? []} />
      </div>
      {failure && <LogLine tab={tab} logged={{ ...failure.request, origin: failure.origin, server: failure.server }} />}
      {/* It stays after Clear, so that the button keeps the focus. */}
      <div class="line">
        {isCheckable && <CheckButton tab={tab} failure={failure} class="primary" />}
        <span class="grow" />
        <LinkButton text={t('clearHealth')} aria-label={t('clearHealthLabel')} onClick={clear} />
      </div>
      {failure && <CheckResult tab={tab} failure={failure} told={finding} />}
      <Paragraphs class="also" texts={lead?.also ?? []} />
      <Problem cause={problem} />
    </div>
  );
}
