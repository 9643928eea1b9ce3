import type { JSX } from 'preact';
import { exportSettings } from '../../../src/settings/settings-file.js';
import { t } from '../../ui/t.js';
import '../sites/sites.css';
import { useSettings } from '../sites/use-settings.js';
import { ImportSection } from './import-section.js';
import { PolicySection } from './policy-section.js';
import { downloadJson, summarise } from './settings-files.js';
import { UnreadableSettings } from './unreadable-settings.js';

export function TeamView(): JSX.Element {
  const settings = useSettings();
  if (!settings) return <></>;
  const { user, userProblem, policy, policyProblems } = settings;
  const isReadable = userProblem === undefined;
  return (
    <div class="settings-view">
      <UnreadableSettings current={settings} />
      <section id="export" aria-labelledby="export-title">
        <div class="list-heading">
          <div>
            <h2 id="export-title">{t('exportSettingsTitle')}</h2>
            <p class="muted">{isReadable ? t('exportSettingsHelp', summarise(user)) : t('nothingToExport')}</p>
          </div>
          <button
            type="button"
            disabled={!isReadable}
            onClick={() => downloadJson('response-origin-settings.json', exportSettings(user))}
          >
            {t('exportSettings')}
          </button>
        </div>
      </section>
      <ImportSection current={settings} />
      <PolicySection policy={policy} problems={policyProblems} />
    </div>
  );
}
