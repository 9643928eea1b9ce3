import type { JSX } from 'preact';
import { t } from '../ui/t.js';
import type { TabModel } from './load-tab.js';
import { Section } from './section.js';
import { AnswerName } from './server-name.js';

export function PathSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const { answer } = tab.page;
  if (!answer || answer.hops.length === 0) return null;
  return (
    <Section title="path">
      <ol class="path">
        <li>
          <span class="node">{t('you')}</span>
        </li>
        {answer.hops.map(({ name, outcome, source }, index) => (
          <li key={index}>
            <span class="node" title={source}>
              <bdi>{name}</bdi> {outcome && <span class={outcome === 'hit' ? 'tag good' : 'tag'}>{t(outcome)}</span>}
            </span>
          </li>
        ))}
        <li>
          <span class="node">
            <AnswerName tab={tab} answer={answer} />
          </span>
        </li>
      </ol>
    </Section>
  );
}
