import type { Appearance } from '../../../src/origin/labels/roster.js';
import { appearanceOf } from '../../../src/sites/appearance.js';
import type { TabModel } from './load-tab.js';

/** How a server of the site at `address` is shown. */
export function appearanceIn(tab: TabModel, address: URL, server: string): Required<Appearance> {
  return appearanceOf(server, tab.siteOf(address).roster, tab.settingsOf(address));
}
