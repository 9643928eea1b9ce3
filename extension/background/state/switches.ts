import { hostOf, sendsHeader, type Switch } from '../../../src/switching/switches.js';
import { sessionKeys } from '../../storage/session-keys.js';
import { announce } from './changes.js';
import { settingsOf, switchesOf } from './read.js';
import { session } from './session.js';
import { isOpen } from './tabs.js';

export function recordSwitches(tabId: number, switches: Switch[]): void {
  if (!isOpen(tabId)) return;
  if (switches.length > 0) session.write(sessionKeys.switches(tabId), switches);
  else session.remove([sessionKeys.switches(tabId)]);
  announce({ kind: 'page', tabId });
}

/** Whether a route may have chosen the server, whatever affinity cookie was sent. A route's cookie reaches every tab. */
export function isRouted(tabId: number, address: URL, server: string | undefined): boolean {
  const hasHeader = switchesOf(tabId).some((made) => sendsHeader(made) && hostOf(made) === address.host);
  return hasHeader || (server !== undefined && settingsOf(address).routes.get(server)?.cookie !== undefined);
}
