import type { JSX } from 'preact';
import { mask } from '../../src/origin/mask-value.js';
import { changeSettings } from '../storage/settings-store.js';
import { t } from '../ui/t.js';
import { AfterPaint } from './after-paint.js';
import type { TabModel } from './load-tab.js';
import { Section } from './section.js';
import { useCommand } from './use-command.js';

export function HeadersSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const [run, problem] = useCommand();
  const { answer } = tab.page;
  if (!answer) return null;
  const site = new URL(answer.url).host;
  const source = answer.server?.from === 'header' ? answer.server.source.toLowerCase() : undefined;

  function addRule(header: string): void {
    run(
      changeSettings((settings) => ({
        ...settings,
        rules: [{ site, header }, ...settings.rules.filter((rule) => rule.site !== site || rule.header !== header)],
      })),
    );
  }

  return (
    <Section title="headers">
      <details class="more">
        <summary>{t('headerCount', answer.headers.length)}</summary>
        <AfterPaint>
          <ul class="headers">
            {answer.headers.map(({ name, value }, index) => (
              <li key={index} class="line">
                <code class="grow">
                  <span class="muted">{name}:</span> <bdi>{value}</bdi>
                </code>
                {name.toLowerCase() === source ? (
                  <span class="tag good">{t('inUse')}</span>
                ) : (
                  canName(name, value) && (
                    <button
                      type="button"
                      class="link"
                      aria-label={t('useAsNameLabel', name)}
                      onClick={() => addRule(name)}
                    >
                      {t('useAsName')}
                    </button>
                  )
                )}
              </li>
            ))}
          </ul>
        </AfterPaint>
        {tab.isPrivate && <p class="muted">{t('ruleIsSaved')}</p>}
      </details>
      {problem !== undefined && (
        <p class="notice bad" role="alert">
          {t('ruleNotSaved', problem)}
        </p>
      )}
    </Section>
  );
}

function canName(name: string, value: string): boolean {
  const isAboutTheMessage =
    /^(date|expires|vary|age|connection|keep-alive|cache-control|(content|transfer)-.*|…)$/i.test(name);
  return !isAboutTheMessage && value !== '' && !value.includes(mask);
}
