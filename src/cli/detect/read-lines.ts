import { isUtf8 } from 'node:buffer';
import { InputError } from '../../input-error.js';
import { createDecoder, type Decoder } from '../../text/create-decoder.js';
import { sniffEncoding } from '../../text/sniff-encoding.js';

/** More than any server takes as a request's headers. Longer lines are cut to one character more than this. */
export const longestLine = 65_536;

/** The lines that each chunk of a stream completes, so that an answer never waits for later input. */
export async function* readLines(input: AsyncIterable<Buffer>): AsyncGenerator<string[]> {
  let decode: Decoder | undefined;
  let rest = '';
  let afterReturn = false;
  for await (const bytes of input) {
    decode ??= decoderFor(bytes);
    let text = decode(bytes);
    if (afterReturn && text.startsWith('\n')) text = text.slice(1);
    afterReturn = text.endsWith('\r');
    const lines = (rest + text).split(/\r\n?|\n/).map((line) => line.slice(0, longestLine + 1));
    rest = lines.pop() ?? '';
    yield decode === asBytes ? lines.map(decodeLine) : lines;
  }
  if (rest !== '') yield [decode === asBytes ? decodeLine(rest) : rest];
}

function decoderFor(head: Buffer): Decoder {
  if (head[0] === 0x1f && head[1] === 0x8b) throw new InputError('is gzip: pipe it through zcat', { file: 'stdin' });
  const encoding = sniffEncoding(head.subarray(0, 1024));
  return encoding?.startsWith('utf-16') ? createDecoder(encoding) : asBytes;
}

function asBytes(bytes: Uint8Array = new Uint8Array()): string {
  return Buffer.from(bytes).toString('latin1');
}

/** A log holds whatever each client sent, so each line has an encoding of its own. */
function decodeLine(line: string): string {
  if (line.length > longestLine || !/[\x80-\xff]/.test(line)) return line;
  const bytes = Buffer.from(line, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : createDecoder('windows-1252')(bytes);
}
