import { kindOf } from '../http/cookie-kinds.js';
import { isSecretName, isSessionCookie } from '../http/secrets.js';
import { groupBy } from '../text/collections.js';
import { quote } from '../text/printable.js';
import { findUnfilled, placeholderList } from './links.js';
import type { Settings, SiteLink, SiteRule, SiteServer } from './settings.js';
import { splitSite } from './sites.js';

// Entries that are well formed and cannot do what was meant. A release has stored such, so they open with a warning.

export function warningAboutRule({ header, cookie, pattern }: SiteRule): string | undefined {
  if (header !== undefined && isSecretName(header, 'header')) {
    return `${quote(header)} is masked as a secret, so it can never name a server`;
  }
  const isWholeSession =
    cookie !== undefined && pattern === undefined && isSessionCookie(cookie) && !kindOf(cookie)?.read;
  return isWholeSession
    ? `${quote(cookie)} may hold a session, so its whole value never names a server; give a pattern for the name in it`
    : undefined;
}

/** A space at either end cannot be seen in a field, and mostly came with a paste. */
export function warningAboutPattern({ pattern }: SiteRule): string | undefined {
  return pattern !== undefined && /^\s|(?<!\\)\s$/.test(pattern)
    ? `${quote(pattern)} starts or ends with a space, which the value would need too; remove it, or write \\s`
    : undefined;
}

export function warningAboutLink({ url }: SiteLink): string | undefined {
  const unfilled = findUnfilled(url);
  return unfilled && `${quote(unfilled)} would never be filled in; the placeholders are ${placeholderList}`;
}

/** By index, the entries whose alias makes a server look like another one on some of the same pages. */
export function findLookAlikes(servers: readonly SiteServer[]): Map<number, string> {
  const shownName = ({ alias, name }: SiteServer): string => alias ?? name;
  return new Map(
    findRivals(servers, shownName)
      .filter(({ earlier, later }) => (earlier.alias ?? later.alias) !== undefined)
      .map(({ earlier, later, index }) => [
        index,
        `${quote(earlier.name)} and ${quote(later.name)} would both be shown as ${quote(shownName(later))} on ${later.site}`,
      ]),
  );
}

/** By index, the entries for a server that an earlier entry for the same site already lists. */
function findRepeats(servers: readonly SiteServer[]): Map<number, string> {
  const groups = groupBy([...servers.entries()], ([, { site, name }]) => `${site} ${name}`);
  return new Map(
    [...groups.values()]
      .flatMap((group) => group.slice(1))
      .map(([index, { site, name }]) => [
        index,
        `${quote(name)} is listed twice on ${site}, and where the entries differ the first wins`,
      ]),
  );
}

/** `FIELD: cause` for each entry that may not do what was meant. `policy` holds the servers that come before these. */
export function warningsAbout({ rules, servers, links }: Settings, policy: readonly SiteServer[] = []): string[] {
  const [lookAlikes, repeats] = [findLookAlikes([...policy, ...servers]), findRepeats(servers)];
  const warnings = {
    rules: rules.map((rule) => warningAboutRule(rule) ?? warningAboutPattern(rule)),
    servers: servers.map((_, index) => repeats.get(index) ?? lookAlikes.get(policy.length + index)),
    links: links.map(warningAboutLink),
  };
  return Object.entries(warnings).flatMap(([field, causes]) =>
    causes.flatMap((cause, index) => (cause === undefined ? [] : `${field}[${index}]: ${cause}`)),
  );
}

/** By index, why an entry cannot have its label: an earlier one gives it to another server on some of the same pages. */
export function findLabelClashes(servers: readonly SiteServer[]): Map<number, string> {
  return new Map(
    findRivals(servers, ({ label }) => label).map(({ earlier, later, index }) => [
      index,
      `${quote(later.label ?? '')} is already the label of ${quote(earlier.name)} on ${earlier.site}`,
    ]),
  );
}

interface Rivals {
  earlier: SiteServer;
  later: SiteServer;
  /** Of the later one. */
  index: number;
}

/** The pairs of different servers that have the same text, in any letter case, on some of the same pages. */
function findRivals(servers: readonly SiteServer[], textOf: (server: SiteServer) => string | undefined): Rivals[] {
  const entries = servers.flatMap((server, index) => {
    const text = textOf(server)?.toLowerCase();
    return text === undefined ? [] : { index, server, text, ...splitSite(server.site) };
  });
  // Settings are read at every wake, so each entry meets only those of its own text and hosts.
  const byHostAndText = groupBy(entries, ({ host, text }) => `${host} ${text}`);
  return entries.flatMap((entry) =>
    hostsCovering(entry.host)
      .flatMap((host) => byHostAndText.get(`${host} ${entry.text}`) ?? [])
      .filter(({ server, port = entry.port }) => server.name !== entry.server.name && port === (entry.port ?? port))
      .map((rival) => {
        const [earlier, later] = rival.index < entry.index ? [rival, entry] : [entry, rival];
        return { earlier: earlier.server, later: later.server, index: later.index };
      }),
  );
}

/** Where two sites overlap, one of them covers the other's own domain. */
function hostsCovering(host: string): string[] {
  const domain = host.replace(/^\*\./, '');
  const parts = domain.split('.');
  return ['*', domain, domain.replace(/^www\./, ''), ...parts.map((_, at) => `*.${parts.slice(at).join('.')}`)];
}
