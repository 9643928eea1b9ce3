import type { JSX } from 'preact';
import type { AnswerView } from '../../src/tabs/view-answer.js';
import { CopyButton } from '../ui/copy-button.js';
import { headline, notesOf, sourceText } from '../ui/describe-page.js';
import { t } from '../ui/t.js';
import type { TabModel } from './load-tab.js';
import { lookIn } from './look-in.js';
import { writeReport } from './write-report.js';

/** Past this, a name is set smaller so that the rest of the popup stays in view. */
const longName = 40;

export function ServerHeader({ tab }: { tab: TabModel }): JSX.Element {
  const { page } = tab;
  const { answer } = page;
  const look = answer?.server && lookIn(tab, new URL(answer.url), answer.server.name);
  return (
    <header>
      <div class="title" aria-live="polite">
        {look ? (
          <h1 class={look.name.length > longName ? 'long' : undefined}>
            <span class="dot" style={{ background: look.colour }} />
            <bdi>{look.name}</bdi>
          </h1>
        ) : (
          <h1 class="nameless">{headline(page)}</h1>
        )}
      </div>
      {page.address && page.noName !== 'ignored' && (
        <CopyButton label={t('copyReport')} text={() => writeReport(tab)} />
      )}
      {answer && <Facts tab={tab} answer={answer} />}
    </header>
  );
}

function Facts({ tab, answer }: { tab: TabModel; answer: AnswerView }): JSX.Element {
  const { server, shownName, status, ip } = answer;
  const visit = tab.visits.at(-1);
  const changedFrom = visit?.documentId === tab.page.documentId ? visit?.changedFrom : undefined;
  return (
    <>
      <ul class="facts muted">
        {server && server.name !== shownName && (
          <li>
            <bdi>{server.name}</bdi>
          </li>
        )}
        {server && <li>{sourceText(server)}</li>}
        <li class={status >= 400 ? 'bad' : undefined}>
          <span class="visually-hidden">{t('status')} </span>
          {status}
        </li>
        {tab.page.error !== undefined && <li class="bad">{tab.page.error}</li>}
        {ip !== undefined && (
          <li>
            <span class="visually-hidden">{t('address')} </span>
            {ip}
          </li>
        )}
      </ul>
      <p class="tags">
        {changedFrom !== undefined && <span class="tag warn clip">{t('previousPage', changedFrom)}</span>}
        {notesOf(answer).map((note) => (
          <span key={note} class="tag">
            {note}
          </span>
        ))}
      </p>
      {server && answer.replayed && <p class="muted aside">{t('replayedHelp')}</p>}
      {server && answer.byWorker && <p class="muted aside">{t('byWorkerHelp')}</p>}
    </>
  );
}
