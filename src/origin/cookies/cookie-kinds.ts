import { decodeBigIp, decodeNetScaler } from './decode-address.js';
import { isSessionCookie, looksSecret } from './secrets.js';

export interface CookieKind {
  /** A pattern for the cookie's name. */
  name: string;
  /** Absent where the value pins a server without naming it. */
  read?: (value: string) => string | undefined;
  /** Whether the value may hold a session's secret. */
  isSecret?: (value: string) => boolean;
}

function readJvmRoute(value: string): string | undefined {
  const route = /^[^.]+\.([\w.:-]{1,64})$/.exec(value)?.[1];
  return route === undefined || looksSecret(route) ? undefined : route;
}

/** Strongest first. */
export const cookieKinds: readonly CookieKind[] = [
  { name: 'SERVERID', read: (value) => value.split('|')[0] },
  {
    name: 'ROUTEID',
    read: (value) => value.slice(value.indexOf('.') + 1),
    isSecret: (value) => value.indexOf('.') > 0,
  },
  { name: 'JSESSIONID', read: readJvmRoute, isSecret: () => true },
  { name: 'BIGipServer.*', read: decodeBigIp },
  // NetScaler's gateway gives its sign-in cookies the same prefix.
  { name: 'NSC_.+', read: decodeNetScaler, isSecret: (value) => decodeNetScaler(value) === undefined },
  { name: 'ARRAffinity(?:SameSite)?', read: (value) => (/^[\da-f]{64}$/i.test(value) ? value.slice(0, 8) : undefined) },
  { name: 'AWSALB(?:CORS)?' },
  { name: 'INGRESSCOOKIE|route' },
];

const anyKind = new RegExp(`^(?:${cookieKinds.map(({ name }) => `(${name})`).join('|')})$`);

export function kindOf(name: string): CookieKind | undefined {
  const match = anyKind.exec(name);
  if (!match || (/^NSC_[A-Z]+$/.test(name) && isSessionCookie(name))) return undefined;
  return cookieKinds[match.indexOf(name, 1) - 1];
}
