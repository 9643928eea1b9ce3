import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { withEntry, withoutEntry } from '../../../src/settings/check-entry.js';
import { warningsAbout } from '../../../src/settings/warnings.js';
import { changeSettings, type LoadedSettings } from '../../storage/settings-store.js';
import { Button, LinkButton } from '../../ui/controls.js';
import { t } from '../../ui/t.js';
import { announce, failure, latestOutcome, OutcomeNotice, startAction } from '../outcome-notice.js';
import { ProblemsNotice, Region } from '../parts.js';
import { storedSettings } from '../stored.js';
import { UnreadableSettings } from '../team/stored-settings.js';
import { eachList, EntryTable, type ListKind } from './list-kinds.js';
import './sites.css';

export function SitesView(): JSX.Element | null {
  const settings = storedSettings.current.value;
  if (!settings) return null;
  const { user, policy } = settings;
  // Each cause names its entry, and the lists on this page have no numbers.
  const warnings = warningsAbout(user, policy.servers).map((warning) => warning.replace(/^\S+ /, ''));

  return (
    <div class="settings-view">
      <UnreadableSettings current={settings} />
      {settings.policyProblems.length > 0 && (
        <p class="notice warn">
          <a href="#team">{t('policyPartlyApplied')}</a>
        </p>
      )}
      <ProblemsNotice title="warningsTitle" problems={warnings} />
      {eachList((kind) => (
        <ListSection kind={kind} settings={settings} />
      ))}
    </div>
  );
}

function ListSection<Entry>({ kind, settings }: { kind: ListKind<Entry>; settings: LoadedSettings }): JSX.Element {
  const [form, setForm] = useState<{ original?: Entry }>();
  const opener = useRef<HTMLElement | null>(null);
  useLayoutEffect(() => {
    if (!form && latestOutcome.peek()?.place !== kind.id) opener.current?.focus();
  }, [form]);

  const own = kind.read(settings.user);
  const policy = kind.read(settings.policy);
  // While a form is open, nothing may replace what is typed in it.
  const isLocked = form !== undefined || settings.userProblem !== undefined;

  async function change(edit: (list: Entry[]) => Entry[]): Promise<void> {
    await changeSettings((stored) => ({ ...stored, [kind.id]: edit(kind.read(stored)) }));
    await storedSettings.refresh();
  }

  function open(button: HTMLElement, original?: Entry): void {
    opener.current = button;
    startAction();
    setForm({ original });
  }

  async function save(entry: Entry): Promise<void> {
    await change((list) => withEntry(list, entry, form?.original));
    setForm(undefined);
    announce(kind.id, { text: t('entrySaved', kind.describe(entry)) });
  }

  function remove(entry: Entry, index: number): void {
    const undo = (): Promise<void> => change((list) => withoutEntry(list, entry).toSpliced(index, 0, entry));
    change((list) => withoutEntry(list, entry)).then(
      () => announce(kind.id, { text: t('entryRemoved', kind.describe(entry)), undo }),
      (error: unknown) => announce(kind.id, failure(error)),
    );
  }

  const actions = (entry: Entry, index: number): JSX.Element => (
    <>
      <LinkButton
        text={t('editEntry')}
        disabled={isLocked}
        aria-label={t('editEntryLabel', kind.describe(entry))}
        onClick={({ currentTarget }) => open(currentTarget, entry)}
      />{' '}
      <LinkButton
        text={t('removeEntry')}
        disabled={isLocked}
        aria-label={t('removeEntryLabel', kind.describe(entry))}
        // The second click of a double click would land on the row that has moved up.
        onClick={({ detail }) => detail < 2 && remove(entry, index)}
      />
    </>
  );
  const add = (
    <Button text={t(`${kind.id}ListAdd`)} disabled={isLocked} onClick={({ currentTarget }) => open(currentTarget)} />
  );

  return (
    <Region id={kind.id} title={`${kind.id}ListTitle`} help={t(`${kind.id}ListHelp`)} action={add}>
      {form && (
        <kind.Form
          original={form.original}
          others={withoutEntry(own, form.original)}
          policy={policy}
          save={save}
          cancel={() => setForm(undefined)}
        />
      )}
      <OutcomeNotice place={kind.id} />
      {own.length + policy.length > 0 ? (
        <EntryTable kind={kind} policy={policy} own={own} actions={actions} />
      ) : (
        !isLocked && <p class="no-entries muted">{t(`${kind.id}ListEmpty`)}</p>
      )}
    </Region>
  );
}
