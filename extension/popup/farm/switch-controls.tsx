import type { JSX } from 'preact';
import { switchOutcome } from '../../../src/switching/switch-outcome.js';
import { ask } from '../../messages.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../model/load-tab.js';
import { appearanceIn } from '../model/server-appearance.js';

interface SwitchProps {
  tab: TabModel;
  address: URL;
  run: (command: Promise<unknown>) => void;
}

/** The servers that the tab can be switched to. */
export function switchTargets(tab: TabModel, address: URL): string[] {
  const current = tab.page.response?.server?.name;
  return tab.siteOf(address).pins.flatMap(({ server }) => (server === current ? [] : server));
}

export function SwitchButton({ tab, address, run, server }: SwitchProps & { server: string }): JSX.Element | null {
  if (!switchTargets(tab, address).includes(server)) return null;
  const label = t('switchTo', appearanceIn(tab, address, server).name);
  return (
    <button
      type="button"
      class="link"
      aria-label={label}
      onClick={() => run(ask('switchServer', { tabId: tab.id, origin: address.origin, server }))}
    >
      <span class="clip">{label}</span>
    </button>
  );
}

export function SwitchStatus({ tab, address, run }: SwitchProps): JSX.Element | null {
  if (!tab.switched) return null;
  const outcome = switchOutcome(tab.switched, tab.page);
  const tone = { waiting: '', held: 'good', missed: 'bad', unproven: 'warn' }[outcome];
  const wanted = appearanceIn(tab, address, tab.switched.server).name;
  return (
    <p class={`notice line ${tone}`}>
      <span class="grow" role="status">
        {t(`${outcome}Switch`, wanted, tab.page.response?.shownName ?? '')}
      </span>
      <button type="button" onClick={() => run(ask('undoSwitch', { tabId: tab.id, origin: address.origin }))}>
        {t('undo')}
      </button>
    </p>
  );
}

export function WhyNoSwitch({ tab, address }: Omit<SwitchProps, 'run'>): JSX.Element | null {
  const { page, survey } = tab;
  if (tab.siteOf(address).pins.length > 0) return null;
  const inSession = page.response?.cookies.find(({ server, value }) => server !== undefined && value === undefined);
  if (inSession) return <p class="muted aside">{t('noSwitchSession', inSession.name)}</p>;
  const hasServers = survey !== undefined && survey.state !== 'running' && survey.servers.length > 0;
  return hasServers ? <p class="muted aside">{t('noSwitchCookie')}</p> : null;
}
