import type { JSX } from 'preact';
import type { Detection } from '../../../src/capabilities/provider.js';
import { printable } from '../../../src/text/printable.js';
import { t } from '../../ui/t.js';

const mostShown = 500;

export function MatchedDefinitions({ belief, areFilters }: { belief: Detection; areFilters: boolean }): JSX.Element {
  const { matched, adapters, markupWriter } = belief;
  const omitted = Math.max(matched.length - mostShown, 0) + Math.max(adapters.size - mostShown, 0);
  const last = matched.at(-1);
  return (
    <section id="matched" aria-labelledby="matched-title">
      <h3 id="matched-title">{t(areFilters ? 'benchMatchedIds' : 'benchMatchedSections')}</h3>
      <ol class="bench-chain">
        {matched.slice(0, mostShown).map((id, index) => (
          <li key={index}>
            <code>{printable(id)}</code>
          </li>
        ))}
      </ol>
      <p class="muted">
        {last === undefined
          ? t('benchNoneMatched')
          : t(areFilters ? 'benchFiltersHelp' : 'benchSectionsHelp', printable(last.toLowerCase()))}
      </p>
      {areFilters && (
        <dl class="set-pairs">
          <div>
            <dt class="muted">{t('benchMarkupWriter')}</dt>
            <dd>{markupWriter === undefined ? t('benchNone') : <code>{printable(markupWriter)}</code>}</dd>
          </div>
          <div>
            <dt class="muted">{t('benchAdapters')}</dt>
            <dd>
              {adapters.size === 0 && t('benchNone')}
              {[...adapters].slice(0, mostShown).map(([control, adapter]) => (
                <p key={control}>
                  <code>{printable(`${control} → ${adapter}`)}</code>
                </p>
              ))}
            </dd>
          </div>
        </dl>
      )}
      {omitted > 0 && <p class="muted">{t('setMoreFiles', omitted)}</p>}
    </section>
  );
}
