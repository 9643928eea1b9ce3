import { InputError } from '../input-error.js';
import { createDecoder, type Decoder } from './create-decoder.js';
import { megabyte, readBytes, type InputFile, type ReadOptions } from './read-bytes.js';
import { sniffEncoding } from './sniff-encoding.js';

/** For files that are read whole. The largest browserCaps sections known are under 1 MB. */
const wholeFileLimit = 32 * megabyte;
const headSize = 64 * 1024;
const sniffedSize = 1024;

class NotUtf8 extends Error {}

/**
 * Gives `consume` a file's text in chunks, whatever its compression, encoding and line ends.
 * Only its last byte can prove a file to be UTF-8, so `consume` may be started a second time, on Windows-1252.
 */
export async function streamText<Result>(
  file: InputFile,
  limit: number,
  consume: (chunks: AsyncIterable<string>) => Promise<Result>,
  options: ReadOptions = {},
): Promise<Result> {
  const head = await readHead(file, sniffedSize);
  if (head[0] === 0x50 && head[1] === 0x4b && head[2] === 3) {
    throw new InputError('is a zip archive: unpack it first', { file: file.path });
  }
  const read = (decode: Decoder): Promise<Result> => consume(decodeAll(file, readBytes(file, limit, options), decode));
  const encoding = sniffEncoding(head);
  if (encoding !== undefined) return read(decoderFor(file, encoding));
  try {
    return await read(strictUtf8());
  } catch (error) {
    if (error instanceof NotUtf8) return read(createDecoder('windows-1252'));
    throw error;
  }
}

/** Reads a whole file, whatever its compression, encoding and line ends. */
export async function readTextFile(file: InputFile, options?: ReadOptions): Promise<{ path: string; text: string }> {
  async function join(chunks: AsyncIterable<string>): Promise<string> {
    let text = '';
    for await (const chunk of chunks) text += chunk;
    return text;
  }
  return { path: file.path, text: await streamText(file, wholeFileLimit, join, options) };
}

/** Enough of a file's start to recognise its format. Only its ASCII is sure to be right. */
export async function peekText(file: InputFile): Promise<string> {
  const head = await readHead(file, headSize);
  const encoding = sniffEncoding(head.subarray(0, sniffedSize));
  return createDecoder(encoding?.startsWith('utf-16') ? encoding : 'utf-8')(head);
}

async function readHead(file: InputFile, size: number): Promise<Uint8Array> {
  const head = new Uint8Array(size);
  let length = 0;
  for await (const bytes of readBytes(file, Infinity)) {
    const part = bytes.subarray(0, size - length);
    head.set(part, length);
    length += part.length;
    if (length === size) break;
  }
  return head.subarray(0, length);
}

function decoderFor({ path }: InputFile, encoding: string): Decoder {
  try {
    return createDecoder(encoding);
  } catch {
    throw new InputError(`declares the unknown encoding "${encoding}": save it as UTF-8`, { file: path, line: 1 });
  }
}

function strictUtf8(): Decoder {
  const decode = createDecoder('utf-8', { fatal: true });
  return (bytes) => {
    try {
      return decode(bytes);
    } catch {
      throw new NotUtf8();
    }
  };
}

async function* decodeAll(file: InputFile, chunks: AsyncIterable<Uint8Array>, decode: Decoder): AsyncGenerator<string> {
  let first = true;
  for await (const bytes of chunks) {
    const text = decode(bytes);
    if (first && text.slice(0, sniffedSize).includes('\0')) {
      throw new InputError('is not text in UTF-8, UTF-16 or Windows-1252', { file: file.path, line: 1 });
    }
    first = false;
    yield text;
  }
  yield decode();
}
