import type { JSX } from 'preact';
import type { ResponseView } from '../../../src/tabs/view-response.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../model/load-tab.js';
import { appearanceIn } from '../model/server-appearance.js';

export interface NameAndColour {
  name: string;
  colour?: string;
}

export function ServerName({ appearance }: { appearance: NameAndColour | undefined }): JSX.Element {
  return (
    <span class={appearance ? 'server' : 'server muted'} title={appearance?.name}>
      <span class={appearance ? 'dot' : 'dot hollow'} style={{ background: appearance?.colour }} />
      <bdi>{appearance?.name ?? t('unnamed')}</bdi>
    </span>
  );
}

export function ResponseServer({ tab, response }: { tab: TabModel; response: ResponseView | undefined }): JSX.Element {
  return <ServerName appearance={response?.server && appearanceIn(tab, new URL(response.url), response.server.name)} />;
}
