import { quote } from '../text/printable.js';
import type { SiteServer } from './settings.js';
import { splitSite } from './sites.js';

interface Labelled {
  index: number;
  server: SiteServer;
  label: string;
  host: string;
  port?: string;
}

/** By index, why an entry cannot have its label: an earlier one gives it to another server on some of the same pages. */
export function findLabelClashes(servers: readonly SiteServer[]): Map<number, string> {
  const labelled = servers.flatMap((server, index): Labelled[] =>
    server.label === undefined ? [] : [{ index, server, label: server.label.toLowerCase(), ...splitSite(server.site) }],
  );
  // Settings are read at every wake, so each entry meets only those of its own label and hosts.
  const byHostAndLabel = new Map<string, Labelled[]>();
  for (const entry of labelled) {
    const key = `${entry.host} ${entry.label}`;
    byHostAndLabel.set(key, [...(byHostAndLabel.get(key) ?? []), entry]);
  }

  const clashes = new Map<number, string>();
  for (const entry of labelled) {
    const rivals = hostsCovering(entry.host).flatMap((host) => byHostAndLabel.get(`${host} ${entry.label}`) ?? []);
    for (const rival of rivals.filter((other) => other.server.name !== entry.server.name && sharePort(entry, other))) {
      const [{ server }, later] = rival.index < entry.index ? [rival, entry] : [entry, rival];
      clashes.set(
        later.index,
        `${quote(later.server.label ?? '')} is already the label of ${quote(server.name)} on ${server.site}`,
      );
    }
  }
  return clashes;
}

/** Where two sites overlap, one of them covers the other's own domain. */
function hostsCovering(host: string): string[] {
  const domain = host.replace(/^\*\./, '');
  const parts = domain.split('.');
  return ['*', domain, domain.replace(/^www\./, ''), ...parts.map((_, at) => `*.${parts.slice(at).join('.')}`)];
}

function sharePort(one: Labelled, other: Labelled): boolean {
  return one.port === undefined || other.port === undefined || one.port === other.port;
}
