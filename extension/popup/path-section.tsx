import type { JSX } from 'preact';
import { shortAddress } from '../../src/http/addresses.js';
import { isLive } from '../../src/page/view-response.js';
import { t } from '../ui/t.js';
import type { TabModel } from './load-tab.js';
import { Section } from './parts/section.js';
import { ResponseServer } from './parts/server-name.js';

export function PathSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const { response } = tab.page;
  if (!response || response.hops.length === 0) return null;
  return (
    <Section title="path">
      <ol class="chain path">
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

export function RedirectsSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const { redirects, response, address } = tab.page;
  if (redirects.length === 0) return null;
  return (
    <Section title="redirects">
      <ol>
        {[...redirects, ...(response ? [response] : [])].map((hop, index) => (
          <li key={index} class="line">
            <ResponseServer tab={tab} response={hop} />
            <code class="clip grow muted">{shortAddress(new URL(hop.url), address)}</code>
            {!isLive(hop) && <span class="tag">{t('noteCached')}</span>}
            <span class="figure">{hop.status}</span>
          </li>
        ))}
      </ol>
    </Section>
  );
}
