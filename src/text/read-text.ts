import { getBOMEncoding } from '@exodus/bytes/encoding-browser.js';
import { sniffArchive } from './archives.js';
import { isPlainAscii } from './bytes.js';
import { createDecoder, type Decoder, decodeMixed } from './create-decoder.js';
import { InputError } from './input-error.js';
import { megabyte, readBytes, readHead, type InputFile, type ReadOptions } from './read-bytes.js';

/** For files that are read whole. The largest browserCaps sections known are under 1 MB. */
const wholeFileLimit = 32 * megabyte;
const headSize = 64 * 1024;

export const notText = 'is not text, or is UTF-16 without a byte-order mark: save it as UTF-8';

/**
 * A file's text in chunks, whatever its compression, encoding and line ends. A chunk that needs no decoding stays in
 * bytes, which last until the next chunk. Strings of a large file would be garbage at once.
 */
export async function* streamText(
  file: InputFile,
  limit: number,
  options?: ReadOptions,
): AsyncGenerator<string | Uint8Array> {
  let decode: Decoder | undefined;
  let extendsAscii = false;
  let wasPlain = false;
  for await (const bytes of readBytes(file, limit, options)) {
    if (decode) {
      // The decoder may still hold the start of a character or of a line end from any other chunk.
      const isPlain: boolean = extendsAscii && isPlainAscii(bytes);
      yield isPlain && wasPlain ? bytes : decode(bytes);
      wasPlain = isPlain;
      continue;
    }
    extendsAscii = statedEncoding(bytes) === 'utf-8';
    decode = decoderFor(file, bytes);
    const text = decode(bytes);
    if (text.slice(0, 1024).includes('\0')) throw new InputError(notText, { file: file.path, line: 1 });
    yield text;
  }
  if (decode) yield decode();
}

/** Reads a whole file, whatever its compression, encoding and line ends. */
export async function readTextFile(file: InputFile, options?: ReadOptions): Promise<{ path: string; text: string }> {
  let text = '';
  for await (const chunk of streamText(file, wholeFileLimit, options))
    text += typeof chunk === 'string' ? chunk : decodeMixed(chunk);
  return { path: file.path, text };
}

/** Enough of a file's start to recognise its format. */
export async function peekText(file: InputFile): Promise<string> {
  const head = await readHead(file, headSize);
  return decoderFor(file, head)(head);
}

function decoderFor({ path }: InputFile, head: Uint8Array): Decoder {
  const archive = sniffArchive(head);
  if (archive) throw new InputError(`is ${archive}: unpack it first, and use the files that it holds`, { file: path });
  const encoding = statedEncoding(head);
  try {
    return createDecoder(encoding);
  } catch {
    throw new InputError(`declares the unknown encoding "${encoding}": save it as UTF-8`, {
      file: path,
      line: 1,
    });
  }
}

/** The encoding that a file's byte-order mark or XML declaration states. */
function statedEncoding(head: Uint8Array): string {
  const start = String.fromCharCode(...head.subarray(0, 200));
  // Editors save in another encoding and leave a declaration of UTF-8 or UTF-16 as it was, so those say nothing.
  const declared = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["'](?!utf-?(?:8|16))([\w.:-]+)["']/i.exec(start)?.[1];
  return getBOMEncoding(head) ?? declared ?? 'utf-8';
}
