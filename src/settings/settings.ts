/** Where a site's farm puts the server's name. Exactly one of `header` and `cookie` is present. */
export interface SiteRule {
  site: string;
  header?: string;
  cookie?: string;
  pattern?: string;
}

export interface ServerStyle {
  alias?: string;
  /** One to three characters for the badge. */
  label?: string;
  /** `#rrggbb`, in lower case. */
  colour?: string;
}

export interface SiteServer extends ServerStyle {
  site: string;
  name: string;
}

/** The stored and exported format. Every `site` is as `parseSite` gives it. */
export interface Settings {
  version: 1;
  rules: SiteRule[];
  servers: SiteServer[];
  ignoredSites: string[];
}

export const currentVersion = 1;

export const defaultSettings: Settings = { version: currentVersion, rules: [], servers: [], ignoredSites: [] };

export function countEntries({ rules, servers, ignoredSites }: Settings): number {
  return rules.length + servers.length + ignoredSites.length;
}
