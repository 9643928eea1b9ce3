import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { builtInProvider } from '../../../src/capabilities/built-in/built-in-provider.js';
import type { CapabilityProvider, Detection, RequestHeaders } from '../../../src/capabilities/provider.js';
import { findMismatches, type Mismatch } from '../../../src/capabilities/sets/find-mismatches.js';
import { printable } from '../../../src/text/printable.js';
import { Paragraphs, Problem } from '../../ui/controls.js';
import { browserName, mismatchSummary, mismatchText } from '../../ui/describe-browser.js';
import { isThisBrowser, realBrowser } from '../../ui/real-browser.js';
import { t } from '../../ui/t.js';
import { Pairs, Warnings } from '../parts.js';
import { attempt } from '../stored.js';
import { CapabilityTable, SourceText } from './capability-table.js';

interface RequestToSet {
  provider: CapabilityProvider;
  headers: RequestHeaders;
}

export function Findings({ provider, headers }: RequestToSet): JSX.Element {
  const result = useMemo(() => attempt(() => provider.detect(headers, { explain: true })), [provider, headers]);
  const truth = useMemo(() => (provider === builtInProvider ? undefined : realBrowser(headers)), [provider, headers]);
  const belief = result.value;
  if (!belief) {
    return (
      <section>
        <Problem cause={t('benchRequestFails', result.problem)} />
      </section>
    );
  }

  const mismatches = truth ? findMismatches(belief, truth) : [];
  const summary = truth && mismatchSummary(mismatches, belief, truth);
  const sides: [string, JSX.Element][] = [[t(truth ? 'benchBelief' : 'benchBuiltIn'), <DetectedName of={belief} />]];
  if (truth) sides.push([t(isThisBrowser(headers) ? 'benchTested' : 'benchDetected'), <DetectedName of={truth} />]);
  return (
    <>
      <section id="verdict" aria-labelledby="verdict-title">
        <div class="set-head">
          <h3 id="verdict-title">{t(truth ? 'benchWrong' : 'browser')}</h3>
          <span role="status" class={summary && `tag ${summary.tone}`}>
            {summary?.text}
          </span>
        </div>
        <Pairs class="bench-sides" pairs={sides} />
        {mismatches.length > 0 && <MismatchList mismatches={mismatches} belief={belief} />}
        <Warnings warnings={belief.warnings} />
        <Warnings warnings={provider.warnings} title="benchFileWarnings" open={belief.approximate} />
      </section>
      {truth && <MatchedDefinitions belief={belief} areFilters={'checkCacheKey' in provider} />}
      <CapabilityTable belief={belief} truth={truth} mismatches={mismatches} />
    </>
  );
}

function MismatchList({ mismatches, belief }: { mismatches: Mismatch[]; belief: Detection }): JSX.Element {
  return (
    <ul class="bench-mismatches">
      {mismatches.map((mismatch) => (
        <li key={mismatch.capability}>
          <strong>{mismatchText(mismatch)}</strong>
          <SourceText source={belief.sources.get(mismatch.capability)} />
        </li>
      ))}
    </ul>
  );
}

function DetectedName({ of: detection }: { of: Detection }): ComponentChildren[] {
  return [browserName(detection), ' ', detection.approximate && <span class="tag warn">{t('setApproximate')}</span>];
}

const mostShown = 500;

function MatchedDefinitions({ belief, areFilters }: { belief: Detection; areFilters: boolean }): JSX.Element {
  const { matched, adapters, markupWriter } = belief;
  const omitted = Math.max(matched.length - mostShown, 0) + Math.max(adapters.size - mostShown, 0);
  const last = matched.at(-1);
  const adapted = [...adapters].slice(0, mostShown).map(([control, adapter]) => printable(`${control} → ${adapter}`));
  const pairs: [string, ComponentChildren][] = [
    [t('benchMarkupWriter'), markupWriter === undefined ? t('benchNone') : <code>{printable(markupWriter)}</code>],
    [t('benchAdapters'), adapted.length === 0 ? t('benchNone') : <Paragraphs class="code" texts={adapted} />],
  ];
  return (
    <section id="matched" aria-labelledby="matched-title">
      <h3 id="matched-title">{t(areFilters ? 'benchMatchedIds' : 'benchMatchedSections')}</h3>
      <ol class="chain bench-chain">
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
      {areFilters && <Pairs pairs={pairs} />}
      {omitted > 0 && <p class="muted">{t('setMoreFiles', omitted)}</p>}
    </section>
  );
}
