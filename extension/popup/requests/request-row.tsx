import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { cluesOf } from '../../../src/page/contrast/clues.js';
import { isUnconfirmed, shownNameOf } from '../../../src/page/findings/page-evidence.js';
import type { WaitingCall } from '../../../src/page/health/waiting-calls.js';
import { isFailure, type PageRequest, type RequestGroup } from '../../../src/page/requests/request-log.js';
import { Paragraphs } from '../../ui/controls.js';
import { clueText } from '../../ui/describe-contrast.js';
import { durationText, failureText, withMethod } from '../../ui/describe-requests.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';
import { CheckButton, CheckResult } from '../trouble/check-button.js';
import { LogLine } from './log-line.js';

interface RequestRowProps {
  tab: TabModel;
  group: RequestGroup;
  request: PageRequest;
}

/** One request of a server. A failure also has its cause, and what finds it in the logs. */
export function RequestRow({ tab, group: { origin, server }, request }: RequestRowProps): JSX.Element {
  const { status, error, fault, path, type, cached, time, requestId, waited, madeAt, tried } = request;
  const hasFailed = isFailure(request);
  const failure = { origin, server, request };
  return (
    <li>
      <span class="line">
        <span class={hasFailed ? 'figure bad' : 'figure'}>{status ?? '—'}</span>
        <code class="clip grow" title={path}>
          {withMethod(request)}
        </code>
        {cached && <span class="tag">{t('noteCached')}</span>}
        {isUnconfirmed(tab, { origin, server, request }) && <span class="tag">{t('noteUnconfirmed')}</span>}
        <span class="figure muted">{type === 'xmlhttprequest' ? 'fetch' : type.replace('sub_', '')}</span>
      </span>
      {hasFailed && (
        <div class="failure">
          {fault ? (
            <p class="bad">{t(`${fault}FaultHelp`)}</p>
          ) : (
            error !== undefined && <code class="bad">{waited === undefined ? error : failureText(request)}</code>
          )}
          {tried !== undefined && (
            <p class="bad">{t('whileTrying', failureText(request), shownNameOf(tab, origin, tried))}</p>
          )}
          <Paragraphs class="clue" texts={cluesOf(tab, failure).map((clue) => clueText(tab, failure, clue))} />
          <LogLine tab={tab} logged={{ origin, path, server, status, time, requestId, cached, madeAt }} />
          <CheckButton tab={tab} failure={failure} class="link" />
          <CheckResult tab={tab} failure={failure} />
        </div>
      )}
    </li>
  );
}

const listedCalls = 5;

/** The calls that have had no response so far, the oldest first. */
export function WaitingRows({ calls, page }: { calls: WaitingCall[]; page: URL }): JSX.Element | null {
  const [, setTick] = useState(0);
  const isEmpty = calls.length === 0;
  useEffect(() => {
    const timer = isEmpty ? undefined : setInterval(() => setTick(Date.now()), 1000);
    return () => clearInterval(timer);
  }, [isEmpty]);
  if (isEmpty) return null;
  return (
    <ol class="waiting">
      {calls.slice(0, listedCalls).map(({ host, method, path, since }, index) => (
        <li key={index} class="line">
          <code class="clip grow" title={path}>
            {withMethod({ method, path: host === page.host ? path : host + path })}
          </code>{' '}
          <span class="tag figure">
            {t('waitingFor', durationText(Math.round((Date.now() - since) / 1000) * 1000))}
          </span>
        </li>
      ))}
      {calls.length > listedCalls && <li class="muted">{t('moreWaiting', calls.length - listedCalls)}</li>}
    </ol>
  );
}
