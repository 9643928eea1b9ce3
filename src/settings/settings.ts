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

/** The request header or cookie that leads to a server. Exactly one of `header` and `cookie` is present. */
export interface Route {
  header?: string;
  cookie?: string;
  value: string;
}

export interface SiteServer extends ServerStyle {
  site: string;
  name: string;
  route?: Route;
}

/** A page that looks a request up, such as a search of the site's logs. */
export interface SiteLink {
  site: string;
  name?: string;
  /** As `parseLink` gives it, with placeholders such as `{requestId}`. */
  url: string;
}

/** The stored and exported format. Every `site` is as `parseSite` gives it. */
export interface Settings {
  version: 2;
  rules: SiteRule[];
  servers: SiteServer[];
  links: SiteLink[];
  ignoredSites: string[];
}

export const currentVersion = 2;

export const defaultSettings: Settings = {
  version: currentVersion,
  rules: [],
  servers: [],
  links: [],
  ignoredSites: [],
};

export function countEntries({ rules, servers, links, ignoredSites }: Settings): number {
  return rules.length + servers.length + links.length + ignoredSites.length;
}
