import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Naming } from '../../../src/origin/types.js';
import { isUnconfirmed } from '../../../src/page/findings/page-evidence.js';
import type { ResponseView } from '../../../src/page/view-response.js';
import { CopyButton } from '../../ui/controls.js';
import { doubtText, headline, notesOf, sourceText } from '../../ui/describe-page.js';
import { shortPath, type StandIn, standInOf } from '../../ui/describe-requests.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';
import { appearanceIn } from '../parts/server-name.js';
import { hasQueries, writeReport } from '../write-report.js';

/** Past this, a name is set smaller so that the rest of the popup stays in view. */
const longName = 40;

export function PopupHeader({ tab }: { tab: TabModel }): JSX.Element {
  const { page } = tab;
  const { response } = page;
  const standIn = standInOf(tab);
  const appearance = response?.server
    ? appearanceIn(tab, new URL(response.url), response.server.name)
    : standIn?.appearance;
  return (
    <header>
      <div class="title" aria-live="polite">
        {appearance ? (
          <h1 class={appearance.name.length > longName ? 'long' : undefined}>
            <span class="dot" style={{ background: appearance.colour }} />
            <bdi>{appearance.name}</bdi>
          </h1>
        ) : (
          <h1 class="nameless">{headline(page)}</h1>
        )}
      </div>
      {page.address && page.noName !== 'ignored' && <ReportButton tab={tab} />}
      {standIn ? (
        <StandInFacts tab={tab} standIn={standIn} />
      ) : (
        response && <ResponseFacts tab={tab} response={response} />
      )}
    </header>
  );
}

function ReportButton({ tab }: { tab: TabModel }): JSX.Element {
  const [withQueries, setWithQueries] = useState(false);
  return (
    <div class="report">
      <CopyButton label={t('copyReport')} text={() => writeReport(tab, withQueries)} />
      {hasQueries(tab) && (
        <label class="muted">
          <input
            type="checkbox"
            checked={withQueries}
            onChange={(event) => setWithQueries(event.currentTarget.checked)}
          />{' '}
          {t('withQueries')}
        </label>
      )}
    </div>
  );
}

function Doubt({ naming }: { naming: Naming }): JSX.Element | null {
  const text = doubtText(naming);
  return text === undefined ? null : <p class="muted aside doubt">{text}</p>;
}

interface FactsProps extends Partial<Pick<ResponseView, 'server' | 'shownName' | 'status' | 'ip'>> {
  error?: string;
  /** The server of the page before, where that was another. */
  changedFrom?: string;
  notes: string[];
}

function Facts({ server, shownName, status = 0, error, ip, changedFrom, notes }: FactsProps): JSX.Element {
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
        {error !== undefined && <li class="bad">{error}</li>}
        {ip !== undefined && (
          <li>
            <span class="visually-hidden">{t('address')} </span>
            {ip}
          </li>
        )}
      </ul>
      <p class="tags">
        {changedFrom !== undefined && <span class="tag clip">{t('previousPage', changedFrom)}</span>}
        {notes.map((note) => (
          <span key={note} class="tag">
            {note}
          </span>
        ))}
      </p>
    </>
  );
}

function ResponseFacts({ tab, response }: { tab: TabModel; response: ResponseView }): JSX.Element {
  const visit = tab.visits.at(-1);
  const changedFrom = visit?.documentId === tab.page.documentId ? visit?.changedFrom : undefined;
  return (
    <>
      <Facts {...response} error={tab.page.error} changedFrom={changedFrom} notes={notesOf(response)} />
      <Doubt naming={response} />
      {response.server && response.replayed && <p class="muted aside">{t('replayedHelp')}</p>}
      {response.server && response.byWorker && <p class="muted aside">{t('byWorkerHelp')}</p>}
    </>
  );
}

/** What goes under a name that came from the page's latest call. */
function StandInFacts({ tab, standIn: { call, appearance, notes } }: { tab: TabModel; standIn: StandIn }): JSX.Element {
  const server = { ...call.namedBy, name: call.server };
  const { host } = new URL(call.origin);
  const place = (host === tab.page.address?.host ? '' : host) + shortPath(call.request);
  return (
    <>
      <Facts server={server} shownName={appearance.name} status={call.request.status} notes={notes} />
      <p class="muted aside">{t('latestRequestHelp', place)}</p>
      {isUnconfirmed(tab, call) && <Doubt naming={{ server }} />}
    </>
  );
}
