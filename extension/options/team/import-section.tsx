import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { warningsAbout } from '../../../src/settings/warnings.js';
import { readSettingsFile } from '../../../src/settings/settings-file.js';
import { countEntries, type Settings } from '../../../src/settings/settings.js';
import { printable } from '../../../src/text/printable.js';
import { type LoadedSettings, replaceSettings } from '../../storage/settings-store.js';
import { Button } from '../../ui/controls.js';
import { t } from '../../ui/t.js';
import { announce, failure, OutcomeNotice, startAction } from '../outcome-notice.js';
import { FilePicker, ProblemsNotice, Region } from '../parts.js';
import { summarise } from './stored-settings.js';

interface Chosen {
  path: string;
  settings: Settings;
}

function run(action: Promise<void>): void {
  action.catch((error: unknown) => announce('import', failure(error)));
}

export function ImportSection({ current }: { current: LoadedSettings }): JSX.Element {
  const preview = useRef<HTMLDivElement>(null);
  const [chosen, setChosen] = useState<Chosen>();
  useLayoutEffect(() => preview.current?.focus(), [chosen]);

  async function read([blob]: File[]): Promise<void> {
    startAction();
    setChosen(undefined);
    if (!blob) return;
    const path = printable(blob.name);
    setChosen({ path, settings: await readSettingsFile({ path, blob }) });
  }

  async function replace({ path, settings }: Chosen): Promise<void> {
    // The button goes at once, since a second press would overwrite what Undo restores.
    setChosen(undefined);
    const undo = await replaceSettings(settings);
    announce('import', { text: t('settingsImported', summarise(settings), path), undo });
  }

  function cancel(): void {
    setChosen(undefined);
    document.querySelector<HTMLElement>('#import button')?.focus();
  }

  const picker = (
    <FilePicker text={t('chooseSettingsFile')} accept=".json,application/json" onPick={(files) => run(read(files))} />
  );
  return (
    <Region id="import" title="importSettingsTitle" help={t('importSettingsHelp')} action={picker}>
      {chosen && (
        <div ref={preview} class="panel" tabIndex={-1} role="status">
          <p>{t('fileHolds', chosen.path, summarise(chosen.settings))}</p>
          <p>{whatIsReplaced(current)}</p>
          <ProblemsNotice title="warningsTitle" problems={warningsAbout(chosen.settings)} />
          <div class="controls">
            <Button class="primary" text={t('replaceSettings')} onClick={() => run(replace(chosen))} />
            <Button text={t('cancelChange')} onClick={cancel} />
          </div>
        </div>
      )}
      <OutcomeNotice place="import" />
    </Region>
  );
}

function whatIsReplaced({ user, userProblem }: LoadedSettings): string {
  if (userProblem !== undefined) return t('replacesUnreadable');
  return countEntries(user) === 0 ? t('replacesNothing') : t('replacesYours', summarise(user));
}
