import type { Appearance } from '../../../src/origin/labels/roster.js';
import type { GroupKey } from '../../../src/requests/request-log.js';
import { appearanceOf } from '../../../src/sites/appearance.js';
import type { TabModel } from './load-tab.js';

/** How a server of the site at `address` is shown. */
export function appearanceIn(tab: TabModel, address: URL, server: string): Required<Appearance> {
  return appearanceOf(server, tab.siteOf(address).roster, tab.settingsOf(address));
}

/** A request's server goes by the alias that it has on its own host. */
export function requestServerName(tab: TabModel, { host, server }: GroupKey): string | undefined {
  return server === undefined ? undefined : appearanceIn(tab, new URL(`http://${host}`), server).name;
}
