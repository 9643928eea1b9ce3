import { decodeBigIp, decodeNetScaler } from './decode-address.js';
import { isSessionCookie } from './secrets.js';
import { readSessionRoute } from './session-routes.js';

export interface CookieKind {
  /** A pattern for the cookie's name. */
  name?: string;
  /** Absent where the value pins a server without naming it. */
  read?: (value: string) => string | undefined;
  /** Whether the value may hold a session's secret. */
  isSecret?: (value: string) => boolean;
  /** Names that a product gives every server until it is told otherwise, and that one server of a farm may also have. */
  defaults?: RegExp;
}

const readServerId = (value: string): string | undefined => value.split('|')[0];

/** Operators rename F5's and NetScaler's cookies, so these are known by the form of their values as well. */
export const renamedKind: CookieKind = { read: (value) => decodeBigIp(value) ?? decodeNetScaler(value) };
const renamedValue = /^(?:\d+\.\d+\.0000$|vi[\da-f]{32}\.|rd\d+o|[\da-f]{16}45525d5f4f58455e445a4a42)/i;

/** Strongest first. */
export const cookieKinds: readonly CookieKind[] = [
  { name: 'SERVERID', read: readServerId },
  { name: 'SRV|SRVNAME', read: readServerId },
  {
    name: 'ROUTEID',
    read: (value) => value.slice(value.indexOf('.') + 1),
    isSecret: (value) => value.indexOf('.') > 0,
  },
  { name: 'JSESSIONID', read: readSessionRoute, isSecret: () => true, defaults: /^(?:node0|cfusion)$/ },
  { name: 'BIGipServer.*', read: decodeBigIp },
  // NetScaler's gateway gives its sign-in cookies the same prefix.
  { name: 'NSC_.+', read: decodeNetScaler, isSecret: (value) => decodeNetScaler(value) === undefined },
  renamedKind,
  { name: '_TRAEFIK_BACKEND', read: (value) => /^https?:\/\/([\w.:[\]-]+)\/?$/.exec(value)?.[1] },
  { name: 'ARRAffinity(?:SameSite)?', read: (value) => (/^[\da-f]{64}$/i.test(value) ? value.slice(0, 8) : undefined) },
  { name: 'AWSALB(?:CORS)?' },
  { name: 'AWSELB(?:CORS)?' },
  { name: 'ApplicationGatewayAffinity(?:CORS)?' },
  { name: 'GCLB' },
  { name: 'X-Mapping-.+' },
  { name: 'INGRESSCOOKIE|route' },
];

const namedKinds = cookieKinds.filter(({ name }) => name !== undefined);
const anyKind = new RegExp(`^(?:${namedKinds.map(({ name = '' }) => `(${name})`).join('|')})$`);

export function kindOf(name: string): CookieKind | undefined {
  const match = anyKind.exec(name);
  if (!match || (/^NSC_[A-Z]+$/.test(name) && isSessionCookie(name))) return undefined;
  return namedKinds[match.indexOf(name, 1) - 1];
}

export function kindOfValue(value: string): CookieKind | undefined {
  return renamedValue.test(value) && renamedKind.read?.(value) ? renamedKind : undefined;
}
