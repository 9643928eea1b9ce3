import { pipeline, type Transform } from 'node:stream';
import zlib, { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from 'node:zlib';
import type { SurveyResponse } from '../../survey/options.js';
import { type Chunks, cutShort, type RawResponse, wordsOf } from './read-http1.js';

type CreateDecoder = (firstByte: number) => Transform;

const decoders = new Map<string, CreateDecoder>([
  ['gzip', () => createGunzip()],
  ['x-gzip', () => createGunzip()],
  // Some servers leave out zlib's wrapper, whose first byte always ends in 8.
  ['deflate', (firstByte) => ((firstByte & 0x0f) === 8 ? createInflate() : createInflateRaw())],
  ['br', () => createBrotliDecompress()],
]);
// Node has it from version 22.15 on.
const { createZstdDecompress } = zlib as { createZstdDecompress?: () => Transform };
if (createZstdDecompress) decoders.set('zstd', () => createZstdDecompress());

/** A browser's `Accept-Encoding`, as far as this version of Node can decode it. */
export const acceptedEncodings = [...decoders.keys()].filter((name) => name !== 'x-gzip').join(', ');

/** Real encodings that have no decoder here. Any other word, such as `none` or `UTF-8`, is ignored as browsers ignore it. */
const lacking = new Set(
  ['zstd', 'dcb', 'dcz', 'compress', 'x-compress', 'aes128gcm'].filter((name) => !decoders.has(name)),
);
/** Each decoder costs memory, and a real farm compresses twice at worst. */
const maxLayers = 3;

/**
 * A response's body with its `Content-Encoding` undone. It is decoded only as far as it is read, so the survey's limit
 * on a body bounds the decoded size, however small the compressed one is. `hangUp` is called once the reading ends.
 */
export function decodeBody(response: RawResponse, hangUp: () => void): Pick<SurveyResponse, 'body' | 'undecoded'> {
  const words = ['content-encoding', 'transfer-encoding'].flatMap((name) => wordsOf(response.headers, name));
  const encodings = words.filter((word) => decoders.has(word) || lacking.has(word));
  let { chunks } = response;

  const undecoded =
    encodings.length > maxLayers ? `${encodings.length} layers` : encodings.find((word) => lacking.has(word));
  for (const encoding of undecoded ? [] : encodings.toReversed()) {
    const createDecoder = decoders.get(encoding);
    if (createDecoder) chunks = decode(chunks, encoding, createDecoder);
  }

  // Node 20's `Readable.toWeb` can throw, uncatchably, when data arrives after a cancel.
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const next = await chunks.next().catch((error: unknown) => {
        hangUp();
        throw (error as NodeJS.ErrnoException).code === 'ECONNRESET' ? new Error(cutShort) : error;
      });
      if (next.done) {
        hangUp();
        controller.close();
      } else controller.enqueue(next.value);
    },
    cancel() {
      hangUp();
      chunks.return?.().catch(() => undefined);
    },
  });
  return { body, undecoded };
}

async function* decode(source: Chunks, encoding: string, createDecoder: CreateDecoder): Chunks {
  const first = await source.next();
  // A redirect or a 204 may name an encoding and have no body.
  if (first.done) return;
  const whole = async function* (): Chunks {
    yield first.value;
    yield* source;
  };
  try {
    yield* pipeline(whole, createDecoder(first.value[0] ?? 0), () => undefined);
  } catch (error) {
    const isDecoders = /^(?:Z_|ZSTD_|ERR__ERROR_)/.test((error as NodeJS.ErrnoException).code ?? '');
    throw isDecoders ? new Error(`the ${encoding} body is damaged or cut short`) : error;
  }
}
