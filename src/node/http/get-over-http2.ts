import { connect, constants, type ClientHttp2Stream, type OutgoingHttpHeaders } from 'node:http2';
import type { Socket } from 'node:net';
import { decodeHeaderValue, encodeHeaderValue } from '../../http/headers.js';
import { type Chunks, cutShort, hungUp, maxHeadBytes, OtherVersion, type RawResponse } from './read-http1.js';

/** HTTP/2 forbids the headers that speak of a connection. */
const ofConnection = /^(?:connection|keep-alive|proxy-connection|transfer-encoding|upgrade|http2-settings|te)$/;
const windowBytes = 4 * 2 ** 20;

/** One GET as the only stream of a connection. Destroying `socket` ends it. */
export function getOverHttp2(url: URL, socket: Socket, headers: Map<string, string[]>): Promise<RawResponse> {
  return new Promise((resolve, reject) => {
    const session = connect(url.origin, {
      createConnection: () => socket,
      maxHeaderListPairs: maxHeadBytes / 32,
      settings: { enablePush: false, initialWindowSize: windowBytes, maxHeaderListSize: maxHeadBytes },
    });
    session.on('error', reject).on('connect', () => session.destroyed || session.setLocalWindowSize(windowBytes));
    const stream = session.request(toFields(url, headers), { endStream: true });
    const fail = (error: Error): void =>
      reject(stream.rstCode === constants.NGHTTP2_HTTP_1_1_REQUIRED ? new OtherVersion(error.message) : error);
    stream.on('error', fail).on('close', () => fail(new Error(hungUp)));
    // Node's types lack the third argument, which alone keeps repeated headers apart.
    stream.on('response', (fields, _flags, raw: string[] = []) => {
      const received = raw.flatMap((name, index) =>
        index % 2 === 0 && !name.startsWith(':') ? { name, value: decodeHeaderValue(raw[index + 1] ?? '') } : [],
      );
      const status = fields[':status'] ?? 0;
      const announced = status === 204 || status === 304 ? 0 : Number(fields['content-length'] ?? 0);
      resolve({ status, headers: received, chunks: readBody(stream, announced) });
    });
  });
}

function toFields(url: URL, headers: Map<string, string[]>): OutgoingHttpHeaders {
  const fields = [...headers].flatMap(([spelling, values]) => {
    const name = spelling.toLowerCase();
    if (values.length === 0 || ofConnection.test(name)) return [];
    const value = encodeHeaderValue(values.join(name === 'cookie' ? '; ' : ', '));
    return [[name === 'host' ? ':authority' : name, value] as const];
  });
  return { ':path': url.pathname + url.search, ...Object.fromEntries(fields) };
}

/** Node ends the body of a stream that was reset as if it were whole, and a reset with `NO_ERROR` shows only in the length. */
async function* readBody(stream: ClientHttp2Stream, announced: number): Chunks {
  let received = 0;
  try {
    for await (const chunk of stream as AsyncIterable<Uint8Array>) {
      received += chunk.length;
      yield chunk;
    }
  } catch (error) {
    throw new Error(cutShort, { cause: error });
  }
  if (stream.rstCode || received < announced) throw new Error(cutShort);
}
