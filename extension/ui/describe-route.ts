import { routeText } from '../../src/switching/routes.js';
import { hostOf, sendsHeader, type Switch } from '../../src/switching/switches.js';
import type { SettingsOf } from '../../src/tabs/view-response.js';
import { truncate } from '../../src/text/printable.js';
import { t } from './t.js';

const maxRouteLength = 60;

/** A tooltip line for each header that a tab is sending. */
export function routeLines(switches: readonly Switch[], settingsOf: SettingsOf): string[] {
  return switches.filter(sendsHeader).map((made) => {
    const name = settingsOf(new URL(made.application)).servers.get(made.server)?.alias ?? made.server;
    return t('routeLine', name, truncate(routeText(made.route), maxRouteLength), hostOf(made), clockTime(made.endsAt));
  });
}

export function clockTime(time: number): string {
  return new Date(time).toLocaleTimeString(undefined, { timeStyle: 'short' });
}
