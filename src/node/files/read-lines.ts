import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { getBOMEncoding } from '@exodus/bytes/encoding-browser.js';
import { isGzip, sniffArchive } from '../../text/archives.js';
import { createDecoder } from '../../text/create-decoder.js';
import { InputError } from '../../text/input-error.js';
import { notText } from '../../text/read-text.js';

type Bytes = AsyncIterable<Buffer>;

/** More than any server takes as a request's headers. Longer lines are cut to one character more than this. */
export const longestLine = 65_536;
const headSize = 1024;

/** The lines that each chunk of a stream completes, so that an answer never waits for later input. It may be gzip. */
export async function* readLines(input: Bytes, file = 'stdin'): AsyncGenerator<string[]> {
  let { head, whole } = await peek(input);
  if (isGzip(head)) ({ head, whole } = await peek(gunzip(whole, file)));
  const archive = sniffArchive(head);
  if (archive) throw new InputError(`is ${archive}: unpack it, and give the log that it holds`, { file });

  const encoding = getBOMEncoding(head) ?? 'utf-8';
  // A log may hold runs of NUL, but no lone one between its first characters.
  if (encoding === 'utf-8' && /^[^\0]\0[^\0]/.test(head.toString('latin1', 0, 3)))
    throw new InputError(notText, { file, line: 1 });

  const decode = createDecoder(encoding);
  let rest = '';
  for await (const bytes of whole) {
    const lines = splitLines(rest + decode(bytes)).map((line) => line.slice(0, longestLine + 1));
    rest = lines.pop() ?? '';
    yield lines;
  }
  yield splitLines(`${rest}${decode()}\n`).filter(Boolean);
}

/**
 * Runs of NUL are room that no text has filled: a live IIS log ends in one, and a crash leaves one where it cut a line
 * off. The last, unfinished line keeps a short run, since the next chunk decides what that is.
 */
function splitLines(text: string): string[] {
  if (!text.includes('\0')) return text.split('\n');
  return text
    .replace(/\0{3,}/g, '\0\0')
    .replace(/(?<![^\n])\0+|\0+(?=\n)/g, '')
    .split(/\n|\0\0(?!$)/);
}

/** Leaves out the NULs that logrotate's `copytruncate` puts first. */
async function* afterHole(input: Bytes): Bytes {
  let isInHole = true;
  for await (const bytes of input) {
    if (isInHole && bytes.equals(Buffer.alloc(bytes.length))) continue;
    yield isInHole ? bytes.subarray(bytes.findIndex((byte) => byte !== 0)) : bytes;
    isInHole = false;
  }
}

/** Reads enough to tell the kind of input, but never waits beyond the end of a line. */
async function peek(input: Bytes): Promise<{ head: Buffer; whole: Bytes }> {
  const chunks = afterHole(input)[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < headSize && !head.includes('\n') && !head.includes('\r')) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* whole(): Bytes {
    yield head;
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  return { head, whole: whole() };
}

/** Logs are large, and zlib unpacks them faster than the `DecompressionStream` that reads definition files. */
async function* gunzip(packed: Bytes, file: string): Bytes {
  try {
    // A fault in either stream reaches the reader of the last one.
    yield* pipeline(Readable.from(packed), createGunzip({ chunkSize: 65_536 }), () => undefined) as Bytes;
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.startsWith('Z_')) throw error;
    throw new InputError('its gzip data is damaged or cut short', { file });
  }
}
