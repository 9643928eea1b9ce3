import type { JSX } from 'preact';
import { t } from '../ui/t.js';
import type { TabModel } from './load-tab.js';
import { Section } from './section.js';
import { AnswerName } from './server-name.js';
import { shortAddress } from './short-address.js';
import { isLive } from '../../src/tabs/view-answer.js';

export function RedirectsSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const { redirects, answer, address } = tab.page;
  if (redirects.length === 0) return null;
  return (
    <Section title="redirects">
      <ol>
        {[...redirects, ...(answer ? [answer] : [])].map((hop, index) => (
          <li key={index} class="line">
            <AnswerName tab={tab} answer={hop} />
            <code class="clip grow muted">{shortAddress(new URL(hop.url), address)}</code>
            {!isLive(hop) && <span class="tag">{t('noteCached')}</span>}
            <span class="figure">{hop.status}</span>
          </li>
        ))}
      </ol>
    </Section>
  );
}
