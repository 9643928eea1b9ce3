import type { JSX } from 'preact';
import { shortAddress } from '../../src/http/addresses.js';
import { isLive } from '../../src/page/view-response.js';
import { takesTurns, type Visit } from '../../src/page/view-visits.js';
import { t } from '../ui/t.js';
import type { TabModel } from './load-tab.js';
import { Fold, Section } from './parts/section.js';
import { ResponseServer } from './parts/server-name.js';

const shownAtOnce = 4;

export function VisitsSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const visits = tab.visits.toReversed();
  if (visits.length < 2 && visits.every(({ documentId }) => documentId === tab.page.documentId)) return null;
  const list = (part: Visit[]): JSX.Element => (
    <ol>
      {part.map((visit) => (
        <VisitRow key={visit.time} tab={tab} visit={visit} />
      ))}
    </ol>
  );
  return (
    <Section title="pages">
      {list(visits.slice(0, shownAtOnce))}
      {visits.length > shownAtOnce && (
        <Fold summary={t('earlierPages', visits.length - shownAtOnce)}>{list(visits.slice(shownAtOnce))}</Fold>
      )}
    </Section>
  );
}

function VisitRow({ tab, visit }: { tab: TabModel; visit: Visit }): JSX.Element {
  const { response, address, changedFrom, restored } = visit;
  const isChangeNews = !takesTurns(tab.visits);
  const path = shortAddress(address, tab.page.address);
  return (
    <li class="line">
      <ResponseServer tab={tab} response={response} />
      <code class="clip grow muted" title={path}>
        {path}
      </code>
      {response && response.status >= 400 && <span class="tag bad">{response.status}</span>}
      {(restored || (response && !isLive(response))) && (
        <span class="tag">{t(restored ? 'restored' : 'noteCached')}</span>
      )}
      {isChangeNews && changedFrom !== undefined && (
        <span class="tag" title={t('previousPage', changedFrom)}>
          {t('changed')}
        </span>
      )}
    </li>
  );
}
