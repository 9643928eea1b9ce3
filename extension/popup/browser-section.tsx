import type { JSX } from 'preact';
import { builtInProvider } from '../../src/capabilities/built-in/built-in-provider.js';
import { findContradictions } from '../../src/capabilities/built-in/find-contradictions.js';
import type { CapabilityValue } from '../../src/capabilities/provider.js';
import { printable } from '../../src/text/printable.js';
import { browserName, contradictionText, pageRequestHeaders } from '../ui/describe-request.js';
import { t } from '../ui/t.js';
import type { TabModel } from './load-tab.js';
import { Section } from './section.js';

export function BrowserSection({ tab: { page } }: { tab: TabModel }): JSX.Element | null {
  if (!page.address || page.noName === 'ignored') return null;
  const headers = pageRequestHeaders(page);
  const detection = builtInProvider.detect(headers);
  return (
    <Section title="browser">
      <details class="more">
        <summary>
          {browserName(detection)} <span class="muted">· {t('builtIn')}</span>
        </summary>
        <p class="inset">
          <code>{printable(detection.userAgent)}</code>
        </p>
        <dl class="capabilities">
          {[...detection.capabilities].map(([name, value]) => (
            <div key={name}>
              <dt class="muted">{printable(name)}</dt>
              <dd class={value === null ? 'muted' : undefined}>{valueText(value)}</dd>
            </div>
          ))}
        </dl>
      </details>
      {findContradictions(headers).map((contradiction) => (
        <p key={contradiction.field} class="notice warn">
          {contradictionText(contradiction)}
        </p>
      ))}
      {!page.requestHeaders && <p class="muted">{t('requestNotSeen')}</p>}
    </Section>
  );
}

function valueText(value: CapabilityValue): string {
  if (value === null) return t('unknown');
  return typeof value === 'boolean' ? t(value ? 'yes' : 'no') : printable(String(value));
}
