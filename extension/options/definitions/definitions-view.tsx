import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { OptionsLink, Problem } from '../../ui/controls.js';
import { t } from '../../ui/t.js';
import { Pairs, Region } from '../parts.js';
import { storedSets } from '../stored.js';
import { DropZone } from './drop-zone.js';
import { importJob, ImportStatus, isRunning, startImport } from './import-job.js';
import { SetCard } from './set-card.js';
import './definitions.css';

const framework = String.raw`%SystemRoot%\Microsoft.NET\Framework64\v4.0.30319\Config`;

export function DefinitionsView(): JSX.Element {
  return (
    <Region id="sets" title="definitionsView" help={t('setsIntroduction')}>
      {browser.extension.inIncognitoContext ? <NotHere /> : <Sets />}
    </Region>
  );
}

function Sets(): JSX.Element {
  const [catalogue, job] = [storedSets.current.value, importJob.value];
  useEffect(ignoreStrayDrops, []);
  const isOfCard = catalogue?.sets.some(({ id }) => id === job?.replaced);
  return (
    <>
      <DropZone prompt={t('importPrompt')} disabled={isRunning(job)} onChosen={(files) => void startImport(files)} />
      <ImportStatus job={isOfCard ? undefined : job} />
      <Problem cause={catalogue?.problem} />
      {catalogue?.sets.map((set) => (
        <SetCard key={set.id} set={set} job={job} />
      ))}
      {catalogue && <Places open={catalogue.sets.length === 0} />}
    </>
  );
}

function Places({ open }: { open: boolean }): JSX.Element {
  const places: [server: string, place: string][] = [
    ['Classic ASP', String.raw`%SystemRoot%\System32\inetsrv\browscap.ini`],
    ['PHP', 'php -i | grep browscap'],
    [t('setsPlaceMachine'), `${framework}\\Browsers`],
    [t('setsPlaceSite'), 'App_Browsers, web.config'],
  ];
  return (
    <details open={open}>
      <summary>{t('setsPlaces')}</summary>
      <Pairs pairs={places.map(([server, place]) => [server, <code>{place}</code>])} />
      <p class="muted">{t('setsPlacesHelp')}</p>
    </details>
  );
}

function NotHere(): JSX.Element {
  return (
    <p class="notice">
      {t('setsNotInPrivate')} <OptionsLink hash={location.hash} text={t('setsOpenOrdinary')} />
    </p>
  );
}

/** A file dropped outside the drop zone would replace this page, and end an import. */
function ignoreStrayDrops(): () => void {
  function refuse(event: DragEvent): void {
    if (event.defaultPrevented || !event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    event.dataTransfer.dropEffect = 'none';
  }
  addEventListener('dragover', refuse);
  return () => removeEventListener('dragover', refuse);
}
