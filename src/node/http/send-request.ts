import type { Steering, SurveyResponse } from '../../survey/options.js';
import { messageOf } from '../../text/input-error.js';
import { decodeBody } from './decode-body.js';
import { getOverHttp2 } from './get-over-http2.js';
import { type Connection, type ConnectionOptions, openConnection } from './open-connection.js';
import { proxyWantsCredentials } from './proxy.js';
import { hungUp, OtherVersion, type RawResponse, readHttp1 } from './read-http1.js';
import { headersFor, type RequestHeader } from './request-headers.js';
import { describeError, type HttpVersion } from './tls.js';

export interface RequestOptions extends ConnectionOptions, Steering {
  headers?: readonly RequestHeader[];
  /** Sent unless `headers` has one of the same name. */
  defaults?: Readonly<Record<string, string>>;
  /**
   * The version of HTTP that has worked for each origin and address. Without it every request might take two
   * connections, and so skip every second server of a balancer that picks by connection.
   */
  versions?: Map<string, HttpVersion | undefined>;
}

/** One GET on a connection of its own, so that a balancer that picks by connection spreads the requests. */
export async function sendRequest(
  url: URL,
  signal: AbortSignal,
  options: RequestOptions = {},
): Promise<SurveyResponse> {
  const { versions = new Map<string, HttpVersion | undefined>(), address = '' } = options;
  const route = `${url.origin} ${address}`;
  const isSecure = url.protocol === 'https:';
  const sendIn = async (version: HttpVersion | undefined): Promise<SurveyResponse> => {
    const response = await exchange(url, signal, { ...options, version });
    versions.set(route, version ?? versions.get(route));
    return response;
  };
  try {
    return await sendIn(versions.get(route));
  } catch (error) {
    const isRefused = error instanceof Error && error.cause instanceof OtherVersion;
    // Some ports that speak only HTTP/2 hang up on anything else without a word.
    const mayBeRefused = !isSecure && !versions.has(route) && messageOf(error) === hungUp;
    if (!isRefused && !mayBeRefused) throw error;
    return sendIn(isSecure ? 'http/1.1' : 'h2').catch((second: unknown) => {
      throw isRefused ? second : error;
    });
  }
}

async function exchange(url: URL, signal: AbortSignal, options: RequestOptions): Promise<SurveyResponse> {
  const connection = await openConnection(url, signal, options);
  const { socket, peer, forwarder, version } = connection;
  const headers = headersFor(url, options.headers ?? [], options.cookies, options.defaults);
  try {
    const response = await (version === 'h2' ? getOverHttp2(url, socket, headers) : get(url, connection, headers));
    if (forwarder && response.status === 407) throw new Error(proxyWantsCredentials);
    const body = decodeBody(response, () => socket.destroy());
    return { ...peer, status: response.status, headers: response.headers, ...body };
  } catch (error) {
    socket.destroy();
    throw Object.assign(new Error(describeError(error), { cause: error }), peer);
  }
}

function get(url: URL, { socket, forwarder }: Connection, headers: Map<string, string[]>): Promise<RawResponse> {
  const lines = [
    `GET ${forwarder ? url.origin : ''}${url.pathname}${url.search} HTTP/1.1`,
    ...[...headers].flatMap(([name, values]) =>
      (/^cookie$/i.test(name) && values.length > 1 ? [values.join('; ')] : values).map((value) => `${name}: ${value}`),
    ),
    ...(forwarder?.authorization ? [`Proxy-Authorization: ${forwarder.authorization}`] : []),
  ];
  // A steering cookie is a server's own text, and must not start a line of its own.
  const head = lines.map((line) => `${line.replace(/[\r\n]/g, ' ')}\r\n`).join('');
  socket.write(`${head}\r\n`);
  return readHttp1(socket);
}
