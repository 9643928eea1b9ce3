import type { JSX } from 'preact';
import type { SetEntry, SetSummary } from '../../../src/capabilities/sets/catalogue.js';
import { printable } from '../../../src/text/printable.js';
import { type MessageKey, t } from '../../ui/t.js';
import { Warnings } from '../parts.js';

const mostListed = 200;

const roleNames = {
  browscap: 'setRoleBrowscap',
  machine: 'setRoleMachine',
  application: 'setRoleApplication',
  config: 'setRoleConfig',
  included: 'setRoleIncluded',
} as const;

const reasonNames = {
  unrelated: 'setSkippedUnrelated',
  'no-browser-caps': 'setSkippedNoSection',
  'not-loaded': 'setSkippedNotLoaded',
} as const;

export function SetFacts({ entry: { summary, importedAt } }: { entry: SetEntry }): JSX.Element {
  const { format, counts } = summary;
  const count = t(format === 'browscap' ? 'setSections' : 'setDefinitions', counts.definitions.toLocaleString());
  const imported = new Date(importedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  const facts = [formatName(summary), count, sizeText(counts.bytes), t('setImportedAt', imported)];
  return <p class="muted set-facts">{facts.join(' · ')}</p>;
}

export function SetContents({ summary }: { summary: SetSummary }): JSX.Element {
  const { files, skipped, counts, warnings, approximate } = summary;
  return (
    <div class="stack set-contents">
      <FileList
        title="setFiles"
        count={files.length}
        rows={files.map(({ path, role }) => [path, t(roleNames[role])])}
      />
      <FileList
        title="setSkipped"
        count={counts.skipped}
        rows={skipped.map(({ path, reason }) => [path, t(reasonNames[reason])])}
      />
      <Warnings warnings={warnings} title="setWarnings" open={approximate || warnings.length <= 3} />
    </div>
  );
}

interface ListProps {
  title: MessageKey;
  count: number;
  rows: [path: string, remark: string][];
}

function FileList({ title, count, rows }: ListProps): JSX.Element | null {
  if (count === 0) return null;
  const listed = rows.slice(0, mostListed);
  return (
    <details>
      <summary>{t(title, count.toLocaleString())}</summary>
      <ul class="set-files">
        {listed.map(([path, remark]) => (
          <li key={path}>
            <code>{printable(path)}</code> <span class="muted">{remark}</span>
          </li>
        ))}
        {count > listed.length && <li class="muted">{t('setMoreFiles', (count - listed.length).toLocaleString())}</li>}
      </ul>
    </details>
  );
}

function formatName({ format, files }: SetSummary): string {
  if (format === 'browscap') return 'browscap.ini';
  const roles = new Set(files.map(({ role }) => role));
  if (!roles.has('config')) return t('setFormatBrowser');
  return t(roles.has('machine') || roles.has('application') ? 'setFormatBoth' : 'setFormatCaps');
}

function sizeText(bytes: number): string {
  const [unit, size] = bytes < 1e6 ? ['kilobyte', Math.ceil(bytes / 1e3)] : ['megabyte', bytes / 1e6];
  return size.toLocaleString(undefined, { style: 'unit', unit, maximumFractionDigits: 1 });
}
