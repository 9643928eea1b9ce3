import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { CapabilityValue, Detection, Source } from '../../../src/capabilities/provider.js';
import type { Mismatch } from '../../../src/capabilities/sets/find-mismatches.js';
import { formatLocation } from '../../../src/text/input-error.js';
import { printable, truncate } from '../../../src/text/printable.js';
import { t } from '../../ui/t.js';

const mostRows = 500;
const longestValue = 2000;

interface CapabilityTableProps {
  belief: Detection;
  /** Absent where the belief is the built-in one. */
  truth?: Detection;
  mismatches: Mismatch[];
}

export function CapabilityTable({ belief, truth, mismatches }: CapabilityTableProps): JSX.Element {
  const [search, setSearch] = useState('');
  const wrong = mismatches.map(({ capability }) => capability).filter((name) => belief.capabilities.has(name));
  const names = [...new Set([...wrong, ...[...belief.capabilities.keys()].sort()])];
  const words = search.toLowerCase().split(/\s+/);
  const found = names.filter((name) => {
    const text = searchedText(belief, name);
    return words.every((word) => text.includes(word));
  });
  const shown = found.slice(0, mostRows);

  return (
    <section id="capabilities" aria-labelledby="capabilities-title">
      <div class="set-head">
        <h3 id="capabilities-title">{t('benchCapabilities')}</h3>
        <span class="muted" role="status">
          {shown.length === names.length ? names.length : t('benchShownOf', shown.length, names.length)}
        </span>
        <input
          type="search"
          aria-label={t('benchSearch')}
          placeholder={t('benchSearch')}
          value={search}
          onInput={({ currentTarget }) => setSearch(currentTarget.value)}
        />
      </div>
      {shown.length > 0 && (
        <table aria-labelledby="capabilities-title">
          <thead>
            <tr>
              <th scope="col">{t('benchCapability')}</th>
              <th scope="col">{t(truth ? 'benchServerSays' : 'benchValue')}</th>
              {truth && <th scope="col">{t('benchReally')}</th>}
              <th scope="col">{t('benchSetBy')}</th>
            </tr>
          </thead>
          <tbody>
            {shown.map((name) => (
              <tr key={name}>
                <th scope="row">
                  {printable(name)} {wrong.includes(name) && <span class="tag warn">{t('benchWrongMark')}</span>}
                </th>
                <td colSpan={truth?.capabilities.has(name) === false ? 2 : 1}>
                  {asWritten(belief.capabilities.get(name))}
                </td>
                {truth?.capabilities.has(name) && <Reality truth={truth} name={name} />}
                <td>
                  <SourceText source={belief.sources.get(name)} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {found.length > shown.length && <p class="muted">{t('benchNarrowSearch')}</p>}
    </section>
  );
}

function Reality({ truth, name }: { truth: Detection; name: string }): JSX.Element {
  const isTested = truth.sources.get(name)?.definition === t('benchFeatureTest');
  return (
    <td>
      {asWritten(truth.capabilities.get(name))} {isTested && <span class="tag">{t('benchFeatureTest')}</span>}
    </td>
  );
}

/** As a page on the server would read it. */
function asWritten(value: CapabilityValue | undefined): JSX.Element | string {
  if (value === null || value === '') return <span class="muted">{t(value === null ? 'unknown' : 'benchEmpty')}</span>;
  return printable(truncate(String(value ?? ''), longestValue));
}

function searchedText({ capabilities, sources }: Detection, name: string): string {
  const { file = '', definition = '' } = sources.get(name) ?? {};
  return `${name}=${capabilities.get(name) ?? t('unknown')} ${file} ${definition}`.toLowerCase();
}

export function SourceText({ source }: { source?: Source }): JSX.Element | null {
  if (!source) return null;
  const { file, line, definition } = source;
  return (
    <span class="bench-source">
      {file !== undefined && <code>{printable(formatLocation({ file, line }))}</code>}{' '}
      <span class="muted">{printable(definition)}</span>
    </span>
  );
}
