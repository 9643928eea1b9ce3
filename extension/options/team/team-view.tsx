import type { JSX } from 'preact';
import browser from 'webextension-polyfill';
import { warningsAbout } from '../../../src/settings/warnings.js';
import { exportSettings } from '../../../src/settings/settings-file.js';
import { countEntries } from '../../../src/settings/settings.js';
import type { LoadedSettings } from '../../storage/settings-store.js';
import { Button } from '../../ui/controls.js';
import { t } from '../../ui/t.js';
import { ProblemsNotice, Region } from '../parts.js';
import { eachList, EntryTable, type ListKind } from '../sites/list-kinds.js';
import { storedSettings } from '../stored.js';
import { ImportSection } from './import-section.js';
import { downloadJson, summarise, UnreadableSettings } from './stored-settings.js';

export function TeamView(): JSX.Element | null {
  const settings = storedSettings.current.value;
  if (!settings) return null;
  const { user, userProblem } = settings;
  const isReadable = userProblem === undefined;
  const download = (): void => downloadJson('response-origin-settings.json', exportSettings(user));

  return (
    <div class="settings-view">
      <UnreadableSettings current={settings} />
      <Region
        id="export"
        title="exportSettingsTitle"
        help={isReadable ? t('exportSettingsHelp', summarise(user)) : t('nothingToExport')}
        action={<Button text={t('exportSettings')} disabled={!isReadable} onClick={download} />}
      />
      <ImportSection current={settings} />
      <PolicySection {...settings} />
    </div>
  );
}

function PolicySection({ policy, policyProblems }: LoadedSettings): JSX.Element {
  function list<Entry>(kind: ListKind<Entry>): JSX.Element[] {
    const entries = kind.read(policy);
    return entries.length === 0
      ? []
      : [<h3>{t(`${kind.id}ListTitle`)}</h3>, <EntryTable kind={kind} policy={entries} />];
  }

  return (
    <Region id="policy" title="policyTitle" help={[t('policyHelp'), ' ', <code>{browser.runtime.id}</code>]}>
      <ProblemsNotice title="policyProblemsTitle" problems={policyProblems} />
      <ProblemsNotice title="warningsTitle" problems={warningsAbout(policy)} />
      {countEntries(policy) === 0 ? (
        <p class="no-entries muted">{t('noPolicy')}</p>
      ) : (
        <p>{t('policySets', summarise(policy))}</p>
      )}
      {eachList(list)}
    </Region>
  );
}
