import { request, type IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { InputError, messageOf } from '../../../input-error.js';
import { basicAuthorization, loginOf, type Login } from '../credentials.js';
import { endpointOf, formatEndpoint, lookUpAddresses, type Endpoint, type Family } from './addresses.js';

const schemes = ['http', 'https', 'socks5', 'socks5h'] as const;

export interface Proxy extends Endpoint {
  scheme: (typeof schemes)[number];
  login?: Login;
  /** The value of `Proxy-Authorization`. */
  authorization?: string;
}

export const proxyWantsCredentials =
  'the proxy answered 407: give it credentials as in --proxy USER:PASSWORD@HOST:PORT';

/** Reads `[SCHEME://][USER:PASSWORD@]HOST[:PORT]` with curl's defaults. Errors never quote it, for the password's sake. */
export function parseProxy(text: string): Proxy {
  const [, given = 'http', rest = ''] = /^(?:([a-z\d]+):\/\/)?(.*)$/is.exec(text.trim()) ?? [];
  const scheme = schemes.find((known) => known === given.toLowerCase());
  if (!scheme) throw new InputError('--proxy takes an http://, https://, socks5:// or socks5h:// proxy');
  const url = URL.parse(`http://${rest}`);
  // `URL` drops port 80, which is not the default here.
  const port = Number(/:(\d+)\/?$/.exec(rest)?.[1] ?? (scheme === 'https' ? 443 : 1080));
  if (url?.pathname !== '/' || url.search || url.hash || port === 0) {
    throw new InputError(
      '--proxy takes [SCHEME://][USER:PASSWORD@]HOST[:PORT], with any / ? or # in the password percent-encoded',
    );
  }
  const login = loginOf(url);
  return { scheme, host: endpointOf(url).host, port, login, authorization: login && basicAuthorization(login) };
}

export function speaksHttp({ scheme }: Proxy): boolean {
  return scheme === 'http' || scheme === 'https';
}

/** Asks the proxy at the other end of `socket` to join it to `target`. */
export async function openTunnel(socket: Socket, proxy: Proxy, target: Endpoint, family?: Family): Promise<void> {
  if (speaksHttp(proxy)) return sendConnect(socket, proxy, formatEndpoint(target));

  const [host = target.host] = proxy.scheme === 'socks5' ? await lookUpAddresses(target.host, family) : [];
  const { SocksClient } = await import('socks');
  await SocksClient.createConnection({
    command: 'connect',
    existing_socket: socket,
    proxy: { type: 5, host: proxy.host, port: proxy.port, userId: proxy.login?.user, password: proxy.login?.password },
    destination: { host, port: target.port },
  }).catch((error: unknown) => {
    throw new Error(`the proxy did not connect to ${formatEndpoint(target)}: ${messageOf(error)}`);
  });
}

async function sendConnect(socket: Socket, { authorization }: Proxy, target: string): Promise<void> {
  const headers = { Host: target, ...(authorization && { 'Proxy-Authorization': authorization }) };
  const { statusCode = 0 } = await new Promise<IncomingMessage>((resolve, reject) => {
    const connect = request({ method: 'CONNECT', path: target, headers, createConnection: () => socket });
    // Node would say `close`, and some proxies would take that for the tunnel.
    connect.removeHeader('Connection');
    connect.on('connect', resolve);
    connect.on('error', (error) => reject(new Error(`the proxy did not connect to ${target}: ${error.message}`)));
    connect.end();
  });
  if (statusCode === 407) throw new Error(proxyWantsCredentials);
  if (statusCode < 200 || statusCode > 299) throw new Error(`the proxy answered ${statusCode} to CONNECT ${target}`);
}
