import type { JSX } from 'preact';
import { meaningOf } from '../../src/http/header-meanings.js';
import { mask } from '../../src/http/secrets.js';
import { mayBePool } from '../../src/origin/seen-names.js';
import { LinkButton, Problem, useCommand } from '../ui/controls.js';
import { t } from '../ui/t.js';
import type { TabModel } from './load-tab.js';
import { AfterPaint, Section } from './parts/section.js';
import { addHeaderRule } from './server/candidate-offer.js';

export function HeadersSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const [run, problem] = useCommand();
  const { response } = tab.page;
  if (!response) return null;
  const site = new URL(response.url).host;
  const { server } = response;
  // A rule settles a name that may be a pool's, so its header is still offered.
  const source = server?.from === 'header' && !mayBePool(server) ? server.source.toLowerCase() : undefined;

  return (
    <Section title="headers">
      <details class="more">
        <summary>{t('headerCount', response.headers.length)}</summary>
        <AfterPaint>
          <ul class="headers">
            {response.headers.map(({ name, value }, index) => (
              <li key={index} class="line">
                <code class="grow">
                  <span class="muted">{name}:</span> <bdi>{value}</bdi>
                </code>
                {name.toLowerCase() === source ? (
                  <span class="tag good">{t('inUse')}</span>
                ) : (
                  canName(name, value) && (
                    <LinkButton
                      text={t('useAsName')}
                      aria-label={t('useAsNameLabel', name)}
                      onClick={() => run(addHeaderRule(site, name))}
                    />
                  )
                )}
              </li>
            ))}
          </ul>
        </AfterPaint>
        {tab.isPrivate && <p class="muted">{t('ruleIsSaved')}</p>}
      </details>
      <Problem cause={problem} within="ruleNotSaved" />
    </Section>
  );
}

function canName(name: string, value: string): boolean {
  return !meaningOf(name).isOfMessage && value !== '' && !value.includes(mask);
}
