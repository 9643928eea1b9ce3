/** Matches a text that has one of these as a word between separators. */
function withWord(words: string): RegExp {
  return new RegExp(`(?:^|[-_.:])(?:${words})(?:$|[-_.:])`, 'i');
}

/** What a proxy writes when it chose no server, and what a template leaves when its variable is unset or misspelt. */
const unset = /^(?:-|\(null\)|\(none\)|undefined|null|<[A-Z]+>|\$\{\w+\}|\$[a-z_]+|%\w+%|%[{[].*|%s|\{\{.*\}\})$/i;
const defaultName =
  /^(?:nil|none|unknown|unset|n\/a|na|true|false|yes|no|on|off|ok|hit|miss|_|(?:boot\.)?default|default[-_](?:backend|server|director)|localhost(?:\.localdomain)?|0\.0\.0\.0)$/i;
const product =
  /^(?:nginx|apache2?|httpd|openresty|varnish|haproxy|envoy|traefik|caddy|litespeed|kestrel|iis|tomcat|jetty|gunicorn|uvicorn|express|php(?:-fpm)?|cloudflare|cloudfront|akamai|fastly|netlify|vercel|(?:amazon)?s3)(?:[-_]?v?\d+(?:\.\d+)+)?$/i;
/** A host's name has no spaces, slashes or brackets, so this is a title, a product with its version, or a pattern. */
const title = /[\s/()*<>{}$%=;"]/;
const socket = /^(?:unix:\S+|[a-z]+:\/\/[^\s/]+:\d+\/?|https?:\/\/[^\s/]*\d[^\s/]*\/?)$/;
const version = /^v?\d+\.\d+(?:\.\d+)?$/;

/** Whether nobody chose this text as a name. It is refused even in a header that is made for names. */
export function isUnset(text: string): boolean {
  return unset.test(text);
}

/** Whether a generic header's value is a default, a product or a title, and so never a host. */
export function isLookAlike(text: string): boolean {
  if (socket.test(text)) return false;
  return isUnset(text) || defaultName.test(text) || product.test(text) || title.test(text) || version.test(text);
}

export function isAddress(text: string): boolean {
  return /^(?:unix:|\[|\d+\.\d+\.\d+\.\d+)/.test(text);
}

/** Whether the text is the site's own name: the requested host, with or without `www.` and a port, or its parent. */
export function isSiteName(text: string, address: URL | undefined): boolean {
  if (!address) return false;
  const site = address.hostname;
  const [, name = '', port] = /^(?:https?:\/\/)?(.*?)\.?(?::(\d+))?\/?$/.exec(text.toLowerCase()) ?? [];
  // Several servers can listen on one address.
  if (isAddress(site) || site === 'localhost') return name === site && (port ?? address.port) === address.port;
  const bare = name.replace(/^www\./, '');
  return bare === site || (bare.includes('.') && site.endsWith(`.${bare}`));
}

const group = withWord(
  '(?:pool|cluster|director|farm|group|upstream|svc|service|dc|az|zone|region|rack|site|tier)s?[-_]?\\d*(?=$|:)|pool\\d*|director',
);
const loopback = /^(?:[a-z]+:\/\/)?(?:127\.0\.0\.1|\[::1\]|localhost)(?::(?:80|443))?$|^unix:/;
/** Digits that count no machines: a version, a cloud's region, a port, or part of a well-known word. */
const otherDigits =
  /(?<![a-z\d])(?:v\d+(?:\.\d+)*|k[38]s|s3|ec2|e2e|b2[bc]|i18n|oauth2|ipv[46]|(?:php|python|java|http|drupal|magento|typo)[-_]?\d[\d.]*|(?:[a-z]{2}-|(?:europe|asia)-)(?:north|south|east|west|central)+-?\d[a-z]?)(?![a-z\d])|:\d+$|[-_](?:80|443|8080)$/gi;

/**
 * Whether the text can be taken for one machine of several by its form alone: it is an address, or has a number in it.
 * `vdir`, `marketing-site` and `api-v2` may as well be a pool or an application.
 */
export function isNumberedHost(text: string): boolean {
  // Each server of a farm has a loopback address and sockets of its own.
  if (loopback.test(text)) return false;
  return isAddress(text) || (!group.test(text) && /\d/.test(text.replace(otherDigits, '')));
}
