import type { JSX } from 'preact';
import { isLive } from '../../src/tabs/view-response.js';
import { t } from '../ui/t.js';
import type { TabModel } from './model/load-tab.js';
import { Section } from './parts/section.js';
import { ResponseServer } from './parts/server-name.js';
import { shortAddress } from './parts/short-address.js';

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
