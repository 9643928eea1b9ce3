import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { ListedSet } from '../../../src/capabilities/sets/catalogue.js';
import { printable } from '../../../src/text/printable.js';
import { readSet, readSource } from '../../storage/read-sets.js';
import { Button, LinkButton } from '../../ui/controls.js';
import { workbenchHash } from '../../ui/open-options.js';
import { t } from '../../ui/t.js';
import { OutcomeNotice } from '../outcome-notice.js';
import { useLoaded } from '../stored.js';
import { type ChosenFiles, DropZone } from './drop-zone.js';
import { type ImportJob, ImportStatus, isRunning, startImport } from './import-job.js';
import { DeleteForm, MatchRuleField, RenameForm, SitesField } from './set-fields.js';
import { SetContents, SetFacts } from './set-summary.js';

const panels = ['setRename', 'setAdd', 'setReplace', 'setDelete'] as const;
type Panel = (typeof panels)[number];

export function SetCard({ set, job }: { set: ListedSet; job?: ImportJob }): JSX.Element {
  const { id, entry } = set;
  const card = useRef<HTMLElement>(null);
  const [panel, setPanel] = useState<Panel>();
  const isFresh = job?.state === 'done' && job.id === id;
  const checked = useLoaded(entry?.revision ?? '', async () => {
    if (!isFresh) await readSet(id);
  });
  const problem = set.problem ?? checked?.problem;

  const isNew = isFresh && job.replaced === undefined;
  useEffect(() => {
    if (isNew) card.current?.querySelector<HTMLElement>('[name=site]')?.focus();
  }, [isNew]);

  function closePanel(): void {
    card.current?.querySelector<HTMLElement>('[aria-expanded=true]')?.focus();
    setPanel(undefined);
  }

  function replace(files: ChosenFiles): void {
    closePanel();
    void startImport(files, id, panel === 'setAdd');
  }

  return (
    <article ref={card} class="set" aria-labelledby={`set-${id}`}>
      <div class="set-head">
        <h3 id={`set-${id}`}>{printable(set.name)}</h3>
        {entry?.summary.approximate && <span class="tag warn">{t('setApproximate')}</span>}
        <div class="set-actions">
          {problem === undefined && <a href={workbenchHash(id)}>{t('workbenchView')}</a>}
          {panels
            .filter((name) => entry !== undefined || name === 'setDelete')
            .filter((name) => name !== 'setAdd' || (entry?.summary.format === 'aspnet' && problem === undefined))
            .map((name) => (
              <LinkButton
                key={name}
                text={t(name)}
                aria-expanded={panel === name}
                onClick={() => setPanel(panel === name ? undefined : name)}
              />
            ))}
        </div>
      </div>
      {entry && <SetFacts entry={entry} />}
      {panel === 'setRename' && <RenameForm set={set} onClose={closePanel} />}
      {panel === 'setDelete' && <DeleteForm set={set} onClose={closePanel} />}
      {(panel === 'setReplace' || panel === 'setAdd') && (
        <DropZone
          prompt={t(panel === 'setAdd' ? 'importAddPrompt' : 'importReplacePrompt')}
          disabled={isRunning(job)}
          onChosen={replace}
        />
      )}
      <ImportStatus job={job?.replaced === id ? job : undefined} />
      <OutcomeNotice place={id} />
      {problem !== undefined && (
        <p class="notice bad" role="alert">
          {problem}. {t('setUntouched')}{' '}
          {entry?.summary.format === 'browscap' && (
            <Button
              text={t('setRebuild')}
              disabled={isRunning(job)}
              onClick={() => replace(async () => [await readSource(id)])}
            />
          )}
        </p>
      )}
      {entry && (
        <>
          <SitesField set={set} />
          {entry.summary.format === 'browscap' && <MatchRuleField set={set} />}
          <SetContents summary={entry.summary} />
        </>
      )}
    </article>
  );
}
