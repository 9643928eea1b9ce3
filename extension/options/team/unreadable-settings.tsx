import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { readSettings } from '../../../src/settings/read-settings.js';
import { countEntries, defaultSettings, type Settings } from '../../../src/settings/settings.js';
import { readStoredSettings, replaceSettings, type LoadedSettings } from '../../storage/settings-store.js';
import { t } from '../../ui/t.js';
import { failure, OutcomeNotice, useLastingOutcome } from '../sites/outcome-notice.js';
import { downloadJson, summarise } from './settings-files.js';
import './team.css';

/** Says why the stored settings are not applied, and leaves what becomes of them to the user. */
export function UnreadableSettings({ current }: { current: LoadedSettings }): JSX.Element {
  const problem = current.userProblem;
  const [stored, setStored] = useState<unknown>();
  const [outcome, setOutcome] = useLastingOutcome('repair');
  useEffect(() => {
    // Where the storage itself fails, there is nothing to offer.
    if (problem !== undefined) readStoredSettings().then(setStored, () => setStored(undefined));
  }, [current]);

  function replaceWith(settings: Settings): void {
    // Takes the buttons away, since a second press would overwrite what Undo restores.
    setStored(undefined);
    replaceSettings(settings).then(
      (undo) => setOutcome({ text: t('unreadableReplaced', summarise(settings)), undo }),
      (error: unknown) => {
        setStored(stored);
        setOutcome(failure(error));
      },
    );
  }

  function download(): void {
    downloadJson('response-origin-stored-settings.json', `${JSON.stringify(stored, undefined, 2)}\n`);
  }

  const sound = readSettings(stored).settings;
  return (
    <>
      {problem !== undefined && (
        <section id="unreadable" class="panel" role="alert">
          <h2>{t('unreadableTitle')}</h2>
          <p class="bad">{problem}</p>
          <p>{t('unreadableHelp')}</p>
          {stored !== undefined && (
            <div class="controls">
              <button type="button" onClick={download}>
                {t('downloadStored')}
              </button>
              {countEntries(sound) > 0 && (
                <button type="button" onClick={() => replaceWith(sound)}>
                  {t('keepSound', countEntries(sound))}
                </button>
              )}
              <button type="button" onClick={() => replaceWith(defaultSettings)}>
                {t('discardStored')}
              </button>
            </div>
          )}
        </section>
      )}
      <OutcomeNotice outcome={outcome} onOutcome={setOutcome} />
    </>
  );
}
