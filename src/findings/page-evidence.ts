import type { RequestLog } from '../requests/request-log.js';
import type { SiteMemory } from '../sites/site-memory.js';
import type { PageView } from '../tabs/view-page.js';
import type { SettingsOf } from '../tabs/view-response.js';

/** What is known of the page on screen. The toolbar and the popup each gather it, and so reach the same findings. */
export interface PageEvidence {
  page: PageView;
  requests?: RequestLog;
  settingsOf: SettingsOf;
  siteOf: (address: URL) => SiteMemory;
}

/** A server's alias on a host, or else its name. */
export function shownNameOf({ settingsOf }: PageEvidence, host: string, server: string): string {
  return settingsOf(new URL(`http://${host}`)).servers.get(server)?.alias ?? server;
}
