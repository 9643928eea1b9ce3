import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { builtInProvider } from '../../../src/capabilities/built-in/built-in-provider.js';
import { findContradictions } from '../../../src/capabilities/built-in/client-hints.js';
import type { CapabilityValue, Detection } from '../../../src/capabilities/provider.js';
import { findMismatches } from '../../../src/capabilities/sets/find-mismatches.js';
import { requestHeadersOf, todaysBrowsers } from '../../../src/survey/browsers/todays-browsers.js';
import { isSteady } from '../../../src/text/collections.js';
import { printable } from '../../../src/text/printable.js';
import { ask } from '../../messages.js';
import { OptionsLink, Paragraphs } from '../../ui/controls.js';
import { browserName, contradictionText, mismatchSummary, mismatchText, valueText } from '../../ui/describe-browser.js';
import { workbenchHash } from '../../ui/open-options.js';
import { realBrowser } from '../../ui/real-browser.js';
import { t } from '../../ui/t.js';
import type { BrowserView } from '../../ui/view-browser.js';
import type { TabModel } from '../load-tab.js';
import { AfterPaint, Fold, Section } from '../parts/section.js';
import { CompareBrowsers } from './compare-browsers.js';
import { responseSentences } from './describe-response.js';

export function BrowserSection({ tab }: { tab: TabModel }): JSX.Element | null {
  const { page, belief } = tab;
  if (!page.address || page.noName === 'ignored') return null;
  const { headers, set, detection, problem } = belief;
  return (
    <Section title="browser">
      {detection && <Capabilities belief={belief} detection={detection} />}
      {set && detection && <Mismatches tab={tab} detection={detection} />}
      {!detection && problem === undefined && <Reading tabId={tab.id} />}
      {problem !== undefined && (
        <p class="notice bad" role="alert">
          {problem} <OptionsLink hash="#definitions" text={t('definitionsView')} />
        </p>
      )}
      <Paragraphs class="notice warn" texts={findContradictions(headers).map(contradictionText)} />
      <p class="muted aside">{responseSentences(page).join(' ')}</p>
      <CompareBrowsers tab={tab} />
      {!page.requestHeaders && <p class="muted">{t('requestNotSeen')}</p>}
    </Section>
  );
}

function Capabilities({ belief, detection }: { belief: BrowserView; detection: Detection }): JSX.Element {
  const { set, omitted = 0 } = belief;
  return (
    <details class="more">
      <summary>
        {browserName(detection)} <span class="muted">· {set ? printable(set.name) : t('builtIn')}</span>{' '}
        {detection.approximate && <span class="tag warn">{t('setApproximate')}</span>}
      </summary>
      <p class="inset">
        <code>{printable(detection.userAgent)}</code>
      </p>
      <AfterPaint>
        {set ? (
          <CapabilityList entries={[...detection.capabilities]} isOfSet />
        ) : (
          <BuiltInCapabilities detection={detection} />
        )}
      </AfterPaint>
      {omitted > 0 && <p class="muted">{t('setMoreInWorkbench', omitted)}</p>}
    </details>
  );
}

/** First what differs between today's browsers, or sets this one apart from them all. The rest is the same for everyone. */
function BuiltInCapabilities({ detection }: { detection: Detection }): JSX.Element {
  const others = todaysBrowsers.flatMap((browser) =>
    browser.kind === 'crawler' ? [] : builtInProvider.detect(requestHeadersOf(browser)),
  );
  const entries = [...detection.capabilities];
  const common = entries.filter(([name]) =>
    isSteady([detection, ...others], ({ capabilities }) => capabilities.get(name)),
  );
  return (
    <>
      <CapabilityList entries={entries.filter((entry) => !common.includes(entry))} />
      {common.length > 0 && (
        <Fold summary={t('commonCapabilities', common.length)}>
          <CapabilityList entries={common} />
        </Fold>
      )}
    </>
  );
}

function CapabilityList({ entries, isOfSet }: { entries: [string, CapabilityValue][]; isOfSet?: true }): JSX.Element {
  return (
    <dl class={isOfSet ? 'capabilities of-set' : 'capabilities'}>
      {entries.map(([name, value]) => (
        <div key={name}>
          <dt class="muted">{printable(name)}</dt>
          <dd class={value === null ? 'muted' : undefined}>{valueText(value)}</dd>
        </div>
      ))}
    </dl>
  );
}

function Mismatches({ tab, detection }: { tab: TabModel; detection: Detection }): JSX.Element {
  const { set, headers } = tab.belief;
  const truth = realBrowser(headers);
  const mismatches = findMismatches(detection, truth);
  const { text, tone } = mismatchSummary(mismatches, detection, truth);
  const [gravest] = mismatches;
  return (
    <p class="line mismatches">
      <span class={`tag ${tone}`}>{text}</span>
      <span class="clip grow muted">{gravest && mismatchText(gravest)}</span>
      <OptionsLink hash={workbenchHash(set?.id, tab.id)} text={t('workbenchView')} />
    </p>
  );
}

/** The background may have been stopped before the set answered. */
function Reading({ tabId }: { tabId: number }): JSX.Element {
  useEffect(() => {
    ask('refreshTab', { tabId }).catch(console.warn);
  }, [tabId]);
  return <p class="line muted">{t('setReading')}</p>;
}
