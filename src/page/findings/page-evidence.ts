import { isStillUnconfirmed } from '../../origin/seen-names.js';
import { aliasOf } from '../../settings/settings-for.js';
import type { HostHealth } from '../health/health-record.js';
import type { WaitingCall } from '../health/waiting-calls.js';
import type { PageRequest, RequestLog, RequestToServer } from '../requests/request-log.js';
import type { SettingsOf, SiteMemory } from '../site-memory.js';
import type { PageView } from '../view-page.js';

/** What is known of the page on screen. */
export interface PageEvidence {
  /** When this was read. Trouble counts only while it is recent. */
  now: number;
  page: PageView;
  requests?: RequestLog;
  waiting: WaitingCall[];
  /** Of the site's hosts, across its pages. */
  health?: HostHealth[];
  settingsOf: SettingsOf;
  siteOf: (address: URL) => SiteMemory;
}

/** A server's alias at an origin, or else its name. */
export function shownNameOf({ settingsOf }: PageEvidence, origin: string, server: string): string {
  return aliasOf(server, settingsOf(new URL(origin)));
}

/** The host may have shown a second value since the request was logged. */
export function isUnconfirmed(
  { settingsOf }: PageEvidence,
  { origin, request }: { origin: string; server?: string; request: Pick<PageRequest, 'doubt'> },
): boolean {
  const address = new URL(origin);
  return request.doubt !== undefined && isStillUnconfirmed(request.doubt, address.host, settingsOf(address).seenNames);
}

/** A finding blames a server only where its name is proved. */
export function provenNameOf(evidence: PageEvidence, answered: RequestToServer): string | undefined {
  const { origin, server } = answered;
  return server === undefined || isUnconfirmed(evidence, answered) ? undefined : shownNameOf(evidence, origin, server);
}

/** When the user last dismissed the trouble of the page's site. */
export function clearedAt({ page: { address }, siteOf }: PageEvidence): number {
  return (address && siteOf(address).clearedAt) ?? -Infinity;
}
