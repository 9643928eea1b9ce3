import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Finding } from '../../../src/page/findings/findings.js';
import type { RequestToServer } from '../../../src/page/requests/request-log.js';
import { ask } from '../../messages.js';
import { Button, Paragraphs, useCommand } from '../../ui/controls.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';
import { checkSentences } from './describe-check.js';

interface CheckProps {
  tab: TabModel;
  failure: RequestToServer;
}

/** Repeats a GET on every server. A write has no address kept, and so no button. */
export function CheckButton({ tab, failure, class: style }: CheckProps & { class: string }): JSX.Element | null {
  const [run, problem] = useCommand();
  const [isRunning, setRunning] = useState(false);
  const { url } = failure.request;
  const { address } = tab.page;
  if (url === undefined || !address) return null;

  function check(origin: string, url: string): void {
    if (isRunning) return;
    setRunning(true);
    run(ask('checkRequest', { tabId: tab.id, origin, url }).finally(() => setRunning(false)));
  }
  return (
    <>
      <Button
        class={`check ${style}`}
        text={t(isRunning ? 'checking' : 'check')}
        title={t('checkHelp')}
        aria-busy={isRunning}
        onClick={() => check(address.origin, url)}
      />
      {problem !== undefined && (
        <span class="bad" role="alert">
          {problem}
        </span>
      )}
    </>
  );
}

export function CheckResult({ tab, failure, told }: CheckProps & { told?: Finding }): JSX.Element {
  return (
    <div class="checked" role="status">
      <Paragraphs texts={checkLines(tab, failure, told)} />
    </div>
  );
}

/** Empty unless the tab's last check was of this request. */
export function checkLines(tab: TabModel, failure: RequestToServer, told?: Finding): string[] {
  const { check } = tab;
  if (!check || check.url !== failure.request.url) return [];
  if (check.problem !== undefined) return [check.problem];
  return check.answer ? checkSentences(tab, failure, check.answer, told) : [];
}
