import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { type ListedSet, longestName, renamed, withSite } from '../../../src/capabilities/sets/catalogue.js';
import { printable } from '../../../src/text/printable.js';
import { deleteSet, editSet } from '../../storage/change-sets.js';
import { Button, LinkButton, Problem, type Run, useCommand } from '../../ui/controls.js';
import { t } from '../../ui/t.js';
import { actionCount, startAction } from '../outcome-notice.js';
import { Row } from '../parts.js';
import { storedSets } from '../stored.js';

interface SetProps {
  set: ListedSet;
  onClose?: () => void;
}

/** Follows a change to a set, and gives the notice to show if it fails. */
function useChange(): [run: Run, notice: JSX.Element] {
  const [run, problem] = useCommand();
  const action = useRef(0);
  const follow: Run = (change) => {
    startAction();
    action.current = actionCount.peek();
    run(change.finally(storedSets.refresh));
  };
  return [
    follow,
    <Problem cause={actionCount.value === action.current ? problem : undefined} within="setNotChanged" />,
  ];
}

export function SitesField({ set }: SetProps): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const [run, notice] = useChange();

  function add(event: Event): void {
    event.preventDefault();
    const typed = input.current?.value ?? '';
    run(editSet(set.id, (entry, others) => withSite(entry, typed, others)).then(() => input.current?.form?.reset()));
  }

  function remove(site: string): void {
    const change = editSet(set.id, (entry) => ({ ...entry, sites: entry.sites.filter((other) => other !== site) }));
    run(change.then(() => input.current?.focus()));
  }

  return (
    <Row id={`site-${set.id}`} label="setUsedOn">
      <div class="set-sites">
        <ul>
          {set.sites.map(printable).map((site) => (
            <li key={site}>
              {site}
              <LinkButton text="×" aria-label={t('setRemoveSite', site)} onClick={() => remove(site)} />
            </li>
          ))}
        </ul>
        <form class="controls" onSubmit={add}>
          <input
            ref={input}
            id={`site-${set.id}`}
            name="site"
            size={28}
            placeholder={t('setSiteExample')}
            autocomplete="off"
            spellcheck={false}
          />
          <button class={set.sites.length === 0 ? 'primary' : undefined}>{t('setAddSite')}</button>
        </form>
        {notice}
      </div>
    </Row>
  );
}

export function MatchRuleField({ set }: SetProps): JSX.Element {
  const [run, notice] = useChange();

  function choose({ currentTarget }: { currentTarget: HTMLSelectElement }): void {
    const match = currentTarget.value === 'first' ? 'first' : 'best';
    run(editSet(set.id, (entry) => ({ ...entry, match })));
  }

  return (
    <Row id={`match-${set.id}`} label="setMatch">
      <select id={`match-${set.id}`} value={set.entry?.match} onChange={choose}>
        <option value="best">{t('setMatchBest')}</option>
        <option value="first">{t('setMatchFirst')}</option>
      </select>
      {notice}
    </Row>
  );
}

export function RenameForm({ set, onClose }: Required<SetProps>): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const [run, notice] = useChange();
  useEffect(() => {
    input.current?.focus();
    input.current?.select();
  }, []);

  function save(event: Event): void {
    event.preventDefault();
    const typed = input.current?.value ?? '';
    run(editSet(set.id, (entry, others) => renamed(entry, typed, others)).then(onClose));
  }

  return (
    <>
      <form class="controls" onSubmit={save} onKeyDown={({ key }) => key === 'Escape' && onClose()}>
        <label class="field">
          <span>{t('setName')}</span>
          <input ref={input} name="name" size={36} maxLength={longestName} defaultValue={set.name} autocomplete="off" />
        </label>
        <button class="primary">{t('setSave')}</button>
        <Button text={t('setCancel')} onClick={onClose} />
      </form>
      {notice}
    </>
  );
}

export function DeleteForm({ set, onClose }: Required<SetProps>): JSX.Element {
  const keep = useRef<HTMLButtonElement>(null);
  const [run, notice] = useChange();
  useEffect(() => keep.current?.focus(), []);
  const focusPage = (): void => document.querySelector<HTMLElement>('.drop-zone button')?.focus();

  return (
    <>
      <div
        class="notice set-question"
        role="group"
        aria-labelledby={`delete-${set.id}`}
        onKeyDown={({ key }) => key === 'Escape' && onClose()}
      >
        <p id={`delete-${set.id}`}>{t('setDeleteQuestion', printable(set.name))}</p>
        <Button class="bad" text={t('setDeleteConfirm')} onClick={() => run(deleteSet(set.id).then(focusPage))} />
        <Button ref={keep} text={t('setKeep')} onClick={onClose} />
      </div>
      {notice}
    </>
  );
}
