import type { JSX } from 'preact';
import { t } from '../../ui/t.js';
import { UnreadableSettings } from '../team/unreadable-settings.js';
import { ignoredSiteList, linkList, ruleList, serverList } from './list-kinds.js';
import { ListSection } from './list-section.js';
import './sites.css';
import { useSettings } from './use-settings.js';

export function SitesView(): JSX.Element {
  const settings = useSettings();
  if (!settings) return <></>;
  return (
    <div class="settings-view">
      <UnreadableSettings current={settings} />
      {settings.policyProblems.length > 0 && (
        <p class="notice warn">
          <a href="#team">{t('policyPartlyApplied')}</a>
        </p>
      )}
      <ListSection kind={ruleList} settings={settings} />
      <ListSection kind={serverList} settings={settings} />
      <ListSection kind={linkList} settings={settings} />
      <ListSection kind={ignoredSiteList} settings={settings} />
    </div>
  );
}
