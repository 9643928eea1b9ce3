import { maxHeaderLength, maxNameLength, splitList } from './headers.js';
import { printable, truncate } from '../text/printable.js';

// Generic headers hold whatever their operator chose. These tell a host's name from what only stands in its place.

/** What a template leaves behind when its variable is unset or misspelt. */
const unsetVariable = /^(?:-|\((?:null|none)\)|undefined|null|\$\{\w+\}|\$[a-z_]+|%\w+%|%[{[].*|%s|\{\{.*\}\})$/i;
/** HAProxy writes `<CACHE>`, `<NOSRV>` and the like where it asked no server. */
export const noServerAsked = /<(?:CACHE|NOSRV|STATS|PROMEX|HTTPCLIENT|lua\.[\w-]+)>/;

/** Whether nobody chose this text as a name. It is refused even in a header that is made for names. */
export function isUnset(text: string): boolean {
  return unsetVariable.test(text) || noServerAsked.test(text);
}

const defaultName =
  /^(?:nil|none|unknown|unset|n\/a|true|false|yes|no|on|off|ok|hit|miss|_|(?:[\w-]+\.)?default|default[-_](?:backend|server|director)|upstream_balancer|localhost(?:\.localdomain)?|0\.0\.0\.0)$/i;

/** Whether the text is what every server would send that was given no name. */
export function isDefault(text: string): boolean {
  return isUnset(text) || defaultName.test(text);
}

/** A product, a version, or both. */
const product =
  /^(?:nginx|apache|httpd|openresty|varnish|haproxy|envoy|traefik|caddy|litespeed|kestrel|(?:microsoft-)?iis|tomcat|jetty|gunicorn|uvicorn|express|php(?:-fpm)?|cloudflare|cloudfront|akamai|fastly|netlify|vercel|amazons3|)(?:[-_]?v?\d+(?:\.\d+){1,2})?$/i;
/** A host's name has no spaces, slashes or brackets, so this is a title, a product with its version, or a pattern. */
const title = /[\s/()*<>{}$%=;"]/;
/** The forms in which a slash belongs to a name: a socket, a backend's URL, and HAProxy's `backend/server`. */
const slashedName = /^(?:unix:\S+|[a-z]+:\/\/[\w.:[\]-]+\/?|[\w.-]+\/(?!v\d)[a-z][\w.-]*)$/i;

/** Whether a generic header's value is a default, a product or a title, and so never a host. */
export function isLookAlike(text: string): boolean {
  return isDefault(text) || product.test(text) || (title.test(text) && !slashedName.test(text));
}

export function isAddress(text: string): boolean {
  return /^(?:unix:|\[|\d+\.\d+\.\d+\.\d+)/.test(text);
}

/** Whether the text is the site's own name: the requested host or a domain above it, with or without `www.`. */
export function isSiteName(text: string, address: URL | undefined): boolean {
  if (!address) return false;
  const site = address.hostname;
  const [, name = '', port] = /^(?:https?:\/\/)?(.*?)\.?(?::(\d+))?\/?$/.exec(text.toLowerCase()) ?? [];
  // Several servers can listen on one address.
  if (isAddress(site) || site === 'localhost') return name === site && (port ?? address.port) === address.port;
  const bare = name.replace(/^www\./, '');
  return bare === site || (bare.includes('.') && site.endsWith(`.${bare}`));
}

/** Whether the name says that it is a cache or a balancer: `varnish-02`, `lb1`. */
export function isHopName(text: string): boolean {
  return /^(?:[a-z]+\d*[-_])?(?:cache|varnish|squid|cdn|edge|lb|haproxy|proxy|ingress)(?![a-z])/i.test(text);
}

/** A last word that stands for several machines or for a place, and its number. */
const groupEnding =
  /(?:pool|cluster|director|farm|group|servers|(?<![a-z\d])(?:upstreams?|svc|service|dc|az|zone|region|rack|site))[-_]?(\d*)$/i;

/** Whether the name says that it is several machines: `app_pool`. In `web-01-dc1` the last word only says where. */
export function isGroupName(text: string): boolean {
  return groupEnding.exec(text)?.[1] === '';
}

const role = /^(?:static|assets?|media|images?|files|dynamic|api|admin|www|web|app|blog|frontend|backend|main)$/i;

/** Whether the name is a pool's by its very words. Sites have several pools, so a second such value proves nothing. */
export function isPoolName(text: string): boolean {
  return isGroupName(text) || role.test(text);
}

/** Each server of a farm has a loopback address and sockets of its own, so these may be the same on all. */
const local = /^(?:127\.0\.0\.1|\[::1\])(?::(?:80|443|3000|8000|8080|9000))?$|^unix:/;
const domain = /\.[^.]+(?:\.[^.]+)*\.[a-z]+$/i;
/** Digits that count no machines: a version, a cloud's region, a port, or part of a well-known word. */
const otherDigits =
  /(?<![a-z\d])(?:v\d+|v?\d+(?:\.\d+){1,2}(?![.\d])|k[38]s|s3|ec2|e2e|b2[bc]|apache2|oauth2|ipv[46]|(?:php|python|java|http|drupal|magento|typo)\d[\d.]*|(?:[a-z]{2}|europe|asia)-(?:north|south|east|west|central)+-?\d[a-z]?)(?![a-z\d])|[-_](?:80|443|8080)$|^reload_[\d_]+/gi;

/**
 * Whether the text can be taken for one machine of several by its form alone: it is an address, or has a number in it.
 * `vdir`, `marketing-site` and `api-v2` may as well be a pool or an application.
 */
export function isNumberedHost(text: string): boolean {
  const host = text.startsWith('unix:') ? text : text.replace(/\/$/, '').replace(/^.*\//, '');
  if (isAddress(host)) return !local.test(host);
  const name = host.replace(/:\d+$/, '').replace(domain, '');
  return !isGroupName(name) && /\d/.test(name.replace(groupEnding, '').replace(otherDigits, ''));
}

/** Makes a name fit to show. Logs and proxies write `-` for "none". */
export function cleanName(text: string | undefined): string | undefined {
  const name = text?.trim();
  return name && name !== '-' ? printable(truncate(name, maxNameLength)) : undefined;
}

/** Whether the text has the form of a member of nginx's `$upstream_addr`, which a proxy writes about another machine. */
export function isUpstreamAddress(text: string): boolean {
  return /^(?:unix:|(?:\[[\da-f:.]+\]|\d+\.\d+\.\d+\.\d+):\d+$)/i.test(text);
}

/** The members of a header that holds names. nginx parts its groups of upstream servers with ` : `. */
export function splitNames(value: string): string[] {
  if (!value.includes(',') && !value.includes(' : ')) return [value];
  const members = splitList(value).flatMap((member) => member.split(/ +: +/));
  // The last member of a list that was cut short is only a piece of something, and a later retry may be lost.
  const isCut = value.length >= maxHeaderLength - 1;
  return isCut ? members.slice(0, -1).filter((member) => !isUpstreamAddress(member)) : members;
}

/** Kubernetes draws a pod's suffix from consonants and digits, so that it never spells a word. */
export const podSuffix = /-([bcdfghjklmnpqrstvwxz24-9]{5})$/;
