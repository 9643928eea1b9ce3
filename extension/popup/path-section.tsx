import type { JSX } from 'preact';
import { t } from '../ui/t.js';
import type { TabModel } from './model/load-tab.js';
import { Section } from './parts/section.js';
import { ResponseServer } from './parts/server-name.js';

export function PathSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const { response } = tab.page;
  if (!response || response.hops.length === 0) return null;
  return (
    <Section title="path">
      <ol class="path">
        <li>
          <span class="node">{t('you')}</span>
        </li>
        {response.hops.map(({ name, outcome, source }, index) => (
          <li key={index}>
            <span class="node" title={source}>
              <bdi>{name}</bdi> {outcome && <span class={outcome === 'hit' ? 'tag good' : 'tag'}>{t(outcome)}</span>}
            </span>
          </li>
        ))}
        <li>
          <span class="node">
            <ResponseServer tab={tab} response={response} />
          </span>
        </li>
      </ol>
    </Section>
  );
}
