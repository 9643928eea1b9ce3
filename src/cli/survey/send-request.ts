import { get as getHttp, type IncomingMessage } from 'node:http';
import { get as getHttps } from 'node:https';
import { decodeHeaderValue } from '../../origin/headers.js';
import type { Header } from '../../origin/types.js';
import type { SurveyResponse } from '../../survey/types.js';

const headers = { accept: '*/*', 'accept-encoding': 'identity', 'user-agent': 'response-origin' };
/** As much as Chromium takes. Node's own limit is 16 KB. */
const maxHeaderSize = 256 * 1024;

/** One GET on a connection of its own, so that a balancer that picks by connection spreads the requests. */
export function sendRequest(url: URL, signal: AbortSignal): Promise<SurveyResponse> {
  const get = url.protocol === 'https:' ? getHttps : getHttp;
  return new Promise((resolve, reject) => {
    get(url, { agent: false, headers, maxHeaderSize, signal }, (response) => {
      resolve({ status: response.statusCode ?? 0, headers: headersOf(response), body: bodyOf(response) });
    }).on('error', (error: NodeJS.ErrnoException) => {
      // With several addresses to try, Node gives a code and no message.
      reject(new Error(error.message.trim() || error.code));
    });
  });
}

function headersOf({ rawHeaders }: IncomingMessage): Header[] {
  return rawHeaders.flatMap((name, index) =>
    index % 2 === 0 ? { name, value: decodeHeaderValue(rawHeaders[index + 1] ?? '') } : [],
  );
}

/** Node 20's `Readable.toWeb` can throw, uncatchably, when data arrives after a cancel. */
function bodyOf(response: IncomingMessage): ReadableStream<Uint8Array> {
  const chunks: AsyncIterator<Uint8Array, undefined> = response[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => void response.destroy(),
  });
}
