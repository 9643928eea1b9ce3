import { createContext, type JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { type Appearance, appearanceOf } from '../../../src/origin/labels/roster.js';
import { shortenName } from '../../../src/origin/labels/shorten-name.js';
import type { ResponseView } from '../../../src/page/view-response.js';
import { aliasOf } from '../../../src/settings/settings-for.js';
import { t } from '../../ui/t.js';
import type { TabModel } from '../load-tab.js';

export interface NameAndColour {
  name: string;
  colour?: string;
}

/** The tab whose servers a shortened name has to be told from. */
export const ShownTab = createContext<TabModel | undefined>(undefined);

const namesByTab = new WeakMap<TabModel, string[]>();

/** Every server that the popup may list for the tab's site. */
function namesOn(tab: TabModel): string[] {
  const { address } = tab.page;
  if (!address) return [];
  const servers = [
    ...(tab.survey?.servers.map(({ name }) => name) ?? []),
    ...(tab.requests?.groups.flatMap(({ server, tried }) => server ?? tried ?? []) ?? []),
    ...(tab.health ?? []).flatMap(({ servers }) => servers.flatMap(({ name }) => name ?? [])),
    ...(tab.settingsOf(address).seenNames?.ledger.flatMap(({ leadsTo, server }) => leadsTo ?? server ?? []) ?? []),
    ...tab.settingsOf(address).servers.keys(),
  ];
  const settings = tab.settingsOf(address);
  const shown = servers.map((server) => aliasOf(server, settings));
  return [...new Set([...tab.siteOf(address).roster.map(({ name }) => name), ...shown])];
}

/** A shown name, cut to what tells it from the site's other servers. */
export function shortNameIn(tab: TabModel | undefined, name: string): string {
  if (tab && !namesByTab.has(tab)) namesByTab.set(tab, namesOn(tab));
  return shortenName(name, (tab && namesByTab.get(tab)) ?? []);
}

interface ServerNameProps {
  appearance: NameAndColour | undefined;
  /** It is inside a control, whose focus shows the whole name. */
  isInControl?: boolean;
}

export function ServerName({ appearance, isInControl }: ServerNameProps): JSX.Element {
  const name = appearance?.name ?? t('unnamed');
  const tab = useContext(ShownTab);
  const short = appearance ? shortNameIn(tab, name) : name;
  return (
    <span
      class={appearance ? 'server' : 'server muted'}
      title={appearance?.name}
      tabIndex={short === name || isInControl ? undefined : 0}
    >
      <span class={appearance ? 'dot' : 'dot hollow'} style={{ background: appearance?.colour }} />
      <bdi class={short === name ? undefined : 'whole'}>{name}</bdi>
      {short !== name && (
        <bdi class="short" aria-hidden="true">
          {short}
        </bdi>
      )}
    </span>
  );
}

export function ResponseServer({ tab, response }: { tab: TabModel; response: ResponseView | undefined }): JSX.Element {
  return <ServerName appearance={response?.server && appearanceIn(tab, new URL(response.url), response.server.name)} />;
}

/** How a server of the site at `address` is shown. */
export function appearanceIn(tab: TabModel, address: URL, server: string): Required<Appearance> {
  return appearanceOf(server, tab.siteOf(address).roster, tab.settingsOf(address));
}

interface BarProps {
  /** Each from 0 to 1, of the whole width. */
  share: number;
  failedShare: number;
  colour: string | undefined;
}

/** Decoration only: the figures beside it say the same. */
export function Bar({ share, failedShare, colour }: BarProps): JSX.Element {
  return (
    <span class="bar" aria-hidden="true">
      {share > failedShare && <span style={{ width: `${(share - failedShare) * 100}%`, background: colour }} />}
      {failedShare > 0 && <span class="failed" style={{ width: `${failedShare * 100}%` }} />}
    </span>
  );
}
