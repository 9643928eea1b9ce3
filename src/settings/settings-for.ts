import type { NameRule } from '../origin/types.js';
import type { Route, ServerStyle, Settings, SiteLink, SiteRule } from './settings.js';
import { siteMatches, specificity } from './sites.js';

export interface SiteSettings {
  ignored: boolean;
  /** Strongest first. */
  rules: NameRule[];
  /** By the name that the server gives. */
  servers: Map<string, ServerStyle>;
  /** By the same name. */
  routes: Map<string, Route>;
  /** For `fillLinks`. */
  links: SiteLink[];
}

/** What applies to an address. An earlier layer wins, and within a layer the more specific site, field by field. */
export function settingsFor(url: URL, layers: readonly Settings[]): SiteSettings {
  const servers = new Map<string, ServerStyle>();
  const routes = new Map<string, Route>();
  const labelsInUse = new Set<string>();
  for (const { name, alias, label, colour, route } of layers.flatMap((layer) => applying(layer.servers, url))) {
    if (route && !routes.has(name)) routes.set(name, route);
    // A policy can arrive with a label that the user has already given to another server.
    const takesLabel =
      label !== undefined && servers.get(name)?.label === undefined && !labelsInUse.has(label.toLowerCase());
    if (takesLabel) labelsInUse.add(label.toLowerCase());
    servers.set(name, {
      ...(alias && { alias }),
      ...(takesLabel && { label }),
      ...(colour && { colour }),
      ...servers.get(name),
    });
  }
  return {
    ignored: layers.some((layer) => layer.ignoredSites.some((site) => siteMatches(site, url))),
    rules: layers.flatMap((layer) => applying(layer.rules, url)).map(toNameRule),
    servers,
    routes,
    links: layers.flatMap((layer) => applying(layer.links, url)),
  };
}

function applying<Entry extends { site: string }>(entries: Entry[], url: URL): Entry[] {
  return entries.filter(({ site }) => siteMatches(site, url)).sort((a, b) => specificity(b.site) - specificity(a.site));
}

function toNameRule(rule: SiteRule): NameRule {
  return { ...sourceOf(rule), ...(rule.pattern && { pattern: rule.pattern }) };
}

/** The header or the cookie of a rule or a route. */
export function sourceOf({ header, cookie }: Pick<Route, 'header' | 'cookie'> = {}): Pick<NameRule, 'from' | 'name'> {
  return cookie === undefined ? { from: 'header', name: header ?? '' } : { from: 'cookie', name: cookie };
}

/** What a server is called on a site: its alias, or else its name. */
export function aliasOf(server: string, { servers }: Pick<SiteSettings, 'servers'>): string {
  return servers.get(server)?.alias ?? server;
}
