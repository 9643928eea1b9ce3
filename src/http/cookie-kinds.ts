import { isSessionCookie, looksSecret } from './secrets.js';

export interface CookieKind {
  /** What sets it. */
  product: string;
  /** A pattern for the cookie's name. */
  name?: string;
  /** Absent where the value pins a server without naming it. */
  read?: (value: string) => string | undefined;
  /** Whether the value may hold a session's secret. */
  isSecret?: (value: string) => boolean;
  /** Names that a product gives every server until it is told otherwise, and that one server of a farm may also have. */
  defaults?: RegExp;
  /** It picks a group of servers, and another cookie the server in it. */
  picksGroup?: true;
  /** The balancer obeys it before any header that asks for a server. */
  outranksRoutes?: true;
}

const readServerId = (value: string): string | undefined => value.split('|')[0];

/** Operators rename F5's and NetScaler's cookies, so these are known by the form of their values as well. */
export const renamedKind: CookieKind = {
  product: 'F5 or NetScaler',
  read: (value) => decodeBigIp(value) ?? decodeNetScaler(value),
};
const renamedValue = /^(?:\d+\.\d+\.0000$|vi[\da-f]{32}\.|rd\d+o|[\da-f]{16}45525d5f4f58455e445a4a42)/i;

/** Operators rename this one too. Its value is a time, a process and a random number, and then the backend's hash. */
const ingressKind: CookieKind = { product: 'ingress-nginx', name: 'INGRESSCOOKIE|route', outranksRoutes: true };
const ingressValue = /^\d{10}(?:\.\d{1,7}){2,3}\|[\da-f]{32}$/;

/** Strongest first. */
export const cookieKinds: readonly CookieKind[] = [
  { product: 'HAProxy', name: 'SERVERID', read: readServerId },
  { product: 'HAProxy', name: 'SRV|SRVNAME', read: readServerId },
  {
    product: 'Apache',
    name: 'ROUTEID',
    read: (value) => value.slice(value.indexOf('.') + 1),
    isSecret: (value) => value.indexOf('.') > 0,
  },
  {
    product: 'Java servers',
    name: 'JSESSIONID',
    read: readSessionRoute,
    isSecret: () => true,
    defaults: /^(?:node0|cfusion)$/,
  },
  { product: 'F5', name: 'BIGipServer.*', read: decodeBigIp },
  // NetScaler's gateway gives its sign-in cookies the same prefix.
  {
    product: 'NetScaler',
    name: 'NSC_.+',
    read: decodeNetScaler,
    isSecret: (value) => decodeNetScaler(value) === undefined,
  },
  renamedKind,
  { product: 'Traefik', name: '_TRAEFIK_BACKEND', read: (value) => /^https?:\/\/([\w.:[\]-]+)\/?$/.exec(value)?.[1] },
  {
    product: 'IIS and Azure',
    name: 'ARRAffinity(?:SameSite)?',
    read: (value) => (/^[\da-f]{64}$/i.test(value) ? value.slice(0, 8) : undefined),
  },
  { product: 'AWS', name: 'AWSALB(?:CORS)?' },
  { product: 'AWS', name: 'AWSELB(?:CORS)?' },
  { product: 'AWS', name: 'AWSALBAPP-\\d' },
  { product: 'AWS', name: 'AWSALBTG(?:CORS)?', picksGroup: true },
  { product: 'Azure', name: 'ApplicationGatewayAffinity(?:CORS)?' },
  { product: 'Azure', name: 'ASLBSA(?:CORS)?' },
  { product: 'Azure', name: 'acaAffinity' },
  { product: 'Google Cloud', name: 'GCLB|GCILB' },
  { product: 'Cloudflare', name: '__cflb' },
  { product: 'Cloud Foundry', name: '__VCAP_ID__' },
  { product: 'Heroku', name: 'heroku-session-affinity' },
  { product: 'Zeus', name: 'X-Mapping-.+' },
  ingressKind,
];

const namedKinds = cookieKinds.filter(({ name }) => name !== undefined);
const anyKind = new RegExp(`^(?:${namedKinds.map(({ name = '' }) => `(${name})`).join('|')})$`);

export function kindOf(name: string): CookieKind | undefined {
  const match = anyKind.exec(name);
  if (!match || (/^NSC_[A-Z]+$/.test(name) && isSessionCookie(name))) return undefined;
  return namedKinds[match.indexOf(name, 1) - 1];
}

export function kindOfValue(value: string): CookieKind | undefined {
  if (ingressValue.test(value)) return ingressKind;
  return renamedValue.test(value) && renamedKind.read?.(value) ? renamedKind : undefined;
}

const base64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const yearMs = 365 * 24 * 60 * 60_000;

/**
 * A value without the dates that HAProxy adds for `maxidle` and `maxlife`, under whatever name. HAProxy ignores a
 * cookie whose dates are too old, and takes one without any.
 */
export function undated(value: string): string {
  const [, server, date = ''] = /^([^|]+)\|([\w+/]{5})(?:\|[\w+/]{5})?$/.exec(value) ?? [];
  // A date counts steps of four seconds.
  const time = 4000 * Array.from(date).reduce((sum, digit) => sum * 64 + base64.indexOf(digit), 0);
  return server !== undefined && Math.abs(time - Date.now()) < yearMs ? server : value;
}

/** Reads the forms in which F5's BIG-IP writes a pool member's address. */
function decodeBigIp(value: string): string | undefined {
  const [, ipv4, ipv4Port] = /^(\d{1,10})\.(\d{1,5})\.0000$/.exec(value) ?? [];
  if (ipv4 && Number(ipv4) < 2 ** 32) return withPort(octets(Number(ipv4)).reverse().join('.'), swap(Number(ipv4Port)));

  const [, ipv6, ipv6Port] = /^vi([\da-f]{32})\.(\d{1,5})$/i.exec(value) ?? [];
  if (ipv6) return withPort(formatHex(ipv6), swap(Number(ipv6Port)));

  const [, routed, routedPort] = /^rd\d+o([\da-f]{32})o(\d{1,5})$/i.exec(value) ?? [];
  return routed ? withPort(formatHex(routed), Number(routedPort)) : undefined;
}

/** Reads NetScaler's 44 hex digits, which hold the address and port under fixed XOR keys. */
function decodeNetScaler(value: string): string | undefined {
  if (!/^[\da-f]{44}$/i.test(value)) return undefined;
  const address = Number.parseInt(value.slice(8, 16), 16) ^ 0x03081e11;
  return withPort(octets(address).join('.'), Number.parseInt(value.slice(-4), 16) ^ 0x3630);
}

function octets(address: number): number[] {
  return [24, 16, 8, 0].map((shift) => (address >>> shift) & 0xff);
}

function swap(port: number): number {
  return port > 0xffff ? port : ((port & 0xff) << 8) | (port >> 8);
}

function withPort(host: string, port: number): string | undefined {
  return port > 0xffff ? undefined : `${host}:${port}`;
}

function formatHex(hex: string): string {
  if (/^0{20}f{4}/i.test(hex)) return octets(Number.parseInt(hex.slice(24), 16)).join('.');
  // The URL parser writes an IPv6 address in its shortest form.
  return new URL(`http://[${hex.replace(/.{4}(?!$)/g, '$&:')}]`).hostname;
}

/** The ways in which a server's name is joined to a Java session's id. Each pattern's group is the name. */
const routes = [
  // Tomcat's jvmRoute, and the same in JBoss and Jetty: `session.route`.
  /^[^.]+\.([\w.:-]{1,64})$/,
  // HAProxy's prefix mode: `server~session`.
  /^([\w.-]{1,64})~.{8}/,
  // WebLogic: `session!primary`, then perhaps `!secondary` and `!time`.
  /^[^!]{8,}!(-?\d{1,10})(?:!(?:-?\d+|NONE))*$/,
  // WebSphere: four digits, the session, `:clone`. After a failover there are several clones, and any may have answered.
  /^\d{4}[\w-]{16,}:(?!-1$)([\w-]{1,36})$/,
];

/** Liberty's clones are UUIDs, which anywhere else in a session cookie would be taken for a secret. */
const libertyClone = /^\d{4}[\w-]{23}:([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/;

/** The server's name in a `JSESSIONID`, and never a piece of the session's id or signature. */
export function readSessionRoute(value: string): string | undefined {
  const route = routes.map((pattern) => pattern.exec(value)?.[1]).find((name) => name && !looksSecret(name));
  return route ?? libertyClone.exec(value)?.[1];
}

/** Balancers send a second cookie with `SameSite=None` or without it, such as ARRAffinitySameSite and AWSALBCORS. */
export function areTwins(one: string, other: string): boolean {
  const stem = (name: string): string => name.replace(/[-_.]?(?:SameSite|CORS|legacy)$/i, '');
  return stem(one) === stem(other);
}
