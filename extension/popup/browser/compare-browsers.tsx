import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { repeatableAddress } from '../../../src/page/view-page.js';
import { differingLines } from '../../../src/survey/browsers/describe-browsers.js';
import { judge } from '../../../src/survey/verdict.js';
import { printable } from '../../../src/text/printable.js';
import { listedBriefly } from '../../../src/text/words.js';
import { ask, type BrowserComparison } from '../../messages.js';
import { Button, Problem, useCommand } from '../../ui/controls.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';

export function CompareBrowsers({ tab }: { tab: TabModel }): JSX.Element | null {
  const [run, problem] = useCommand();
  const [state, setState] = useState<BrowserComparison | 'running'>();
  const { address, response } = tab.page;
  const repeatable = repeatableAddress(tab.page);
  if (!address || !response || !repeatable || repeatable.isRoot) return null;

  async function compare(origin: string): Promise<void> {
    setState('running');
    try {
      setState(await ask('compareBrowsers', { tabId: tab.id, origin }));
    } catch (error) {
      setState(undefined);
      throw error;
    }
  }
  const isRunning = state === 'running';
  return (
    <>
      <p>
        <Button
          class={response.status === 406 ? 'primary' : 'link compare'}
          text={t(isRunning ? 'comparingBrowsers' : 'compareBrowsers')}
          title={t('compareBrowsersHelp')}
          aria-busy={isRunning}
          onClick={() => isRunning || run(compare(address.origin))}
        />
      </p>
      <Problem cause={problem} />
      <div role="status" class="compared stack">
        {!isRunning && state?.report.url === repeatable.shown && <Comparison {...state} />}
      </div>
    </>
  );
}

function Comparison({ report, takenFor }: BrowserComparison): JSX.Element {
  const { sentence, advice, tone } = judge(report, { kind: 'popup', list: listedBriefly });
  const { browsers = [] } = report;
  const hasVariants = browsers.some(({ variant }) => variant > 1);
  return (
    <>
      <div class={`notice stack ${tone}`}>
        <strong>{sentence}</strong>
        {advice !== undefined && <p class="advice">{advice}</p>}
        {differingLines(report).map((place, index) => (
          <div key={index} class="quoted-place">
            {place.map(({ names, text }) => (
              <p key={names}>
                {names}: <code>{printable(text)}</code>
              </p>
            ))}
          </div>
        ))}
      </div>
      {(hasVariants || takenFor) && (
        <ul>
          {browsers.map(({ name, userAgent, status, variant }, index) => (
            <li key={name} class="line">
              <span title={userAgent}>{name}</span>{' '}
              <span class="clip grow muted">{takenFor && t('takenFor', takenFor[index] ?? '')}</span>{' '}
              {hasVariants && <span class="tag">{t('pageVariant', variant)}</span>}{' '}
              <span class={status >= 400 ? 'figure bad' : 'figure'}>{status || '—'}</span>
            </li>
          ))}
        </ul>
      )}
    </>
  );
}
