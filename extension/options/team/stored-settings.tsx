import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { readSettings } from '../../../src/settings/read-settings.js';
import { countEntries, defaultSettings, type Settings } from '../../../src/settings/settings.js';
import { type LoadedSettings, readStoredSettings, replaceSettings } from '../../storage/settings-store.js';
import { Button } from '../../ui/controls.js';
import { t } from '../../ui/t.js';
import { announce, failure, OutcomeNotice } from '../outcome-notice.js';

/** Says why the stored settings are not applied, and leaves what becomes of them to the user. */
export function UnreadableSettings({ current }: { current: LoadedSettings }): JSX.Element {
  const problem = current.userProblem;
  const [stored, setStored] = useState<unknown>();

  useEffect(() => {
    // Where the storage itself fails, there is nothing to offer.
    if (problem !== undefined) readStoredSettings().then(setStored, () => setStored(undefined));
  }, [current]);

  function replaceWith(settings: Settings): void {
    // Takes the buttons away, since a second press would overwrite what Undo restores.
    setStored(undefined);
    replaceSettings(settings).then(
      (undo) => announce('unreadable', { text: t('unreadableReplaced', summarise(settings)), undo }),
      (error: unknown) => {
        setStored(stored);
        announce('unreadable', failure(error));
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
              <Button text={t('downloadStored')} onClick={download} />
              {countEntries(sound) > 0 && (
                <Button text={t('keepSound', countEntries(sound))} onClick={() => replaceWith(sound)} />
              )}
              <Button text={t('discardStored')} onClick={() => replaceWith(defaultSettings)} />
            </div>
          )}
        </section>
      )}
      <OutcomeNotice place="unreadable" />
    </>
  );
}

/** For example `2 rules and 1 ignored site`. */
export function summarise(settings: Settings): string {
  const counts = (['rules', 'servers', 'links', 'ignoredSites'] as const).flatMap((list) => {
    const { length } = settings[list];
    return length === 0 ? [] : t(`${list}Count${length === 1 ? 'One' : 'Many'}`, length);
  });
  return t((['noCounts', 'oneCount', 'twoCounts', 'threeCounts'] as const)[counts.length] ?? 'fourCounts', ...counts);
}

/** Long enough for a "Save as" dialog to be answered. */
const keptMilliseconds = 10 * 60_000;

export function downloadJson(fileName: string, text: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
  link.download = fileName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), keptMilliseconds);
}
