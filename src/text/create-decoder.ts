import { joinBytes } from './bytes.js';
import { orUndefined } from './input-error.js';

/** Decodes the next bytes of a text. Without bytes, it ends the text. */
export type Decoder = (bytes?: Uint8Array) => string;

/** Windows-1252 from 0x80 to 0x9F, where Node 20 gives Latin-1's control characters. */
const windowsExtras = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/**
 * Drops a byte-order mark, and makes every line end `\n`. UTF-8 may be mixed with Windows-1252, as `decodeUnmarked`
 * says. Throws a `RangeError` for an unknown encoding.
 */
export function createDecoder(encoding = 'utf-8'): Decoder {
  const decode = encoding === 'utf-8' ? streamUnmarked() : streamEncoding(encoding);
  let atStart = true;
  let afterReturn = false;
  return (bytes) => {
    let text = decode(bytes);
    if (text === '') return text;
    if (atStart && text.startsWith('\uFEFF')) text = text.slice(1);
    atStart = false;
    if (afterReturn && text.startsWith('\n')) text = text.slice(1);
    afterReturn = text.endsWith('\r');
    return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  };
}

/**
 * Reads each line, comment and quoted value as UTF-8 or, where it is not, as Windows-1252. A log holds whatever each
 * client sent, and one edit in an old editor leaves a stray byte in a file that is otherwise UTF-8.
 */
export function decodeUnmarked(bytes: Uint8Array): string {
  // In Windows-1252 each byte is one character, so places in the text are places in the bytes.
  return (
    asUtf8(bytes) ??
    streamEncoding('windows-1252')(bytes).replace(/[^\r\n;"<>]+/g, (part, start: number) =>
      /[\x80-\uffff]/.test(part) ? (asUtf8(bytes.subarray(start, start + part.length)) ?? part) : part,
    )
  );
}

function asUtf8(bytes: Uint8Array): string | undefined {
  return orUndefined(() => strictUtf8.decode(bytes));
}

function streamEncoding(encoding: string): Decoder {
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  return (bytes) => {
    const text = decoder.decode(bytes, { stream: bytes !== undefined });
    if (decoder.encoding !== 'windows-1252') return text;
    return text.replace(/[\x80-\x9f]/g, (control) => windowsExtras.charAt(control.charCodeAt(0) - 0x80));
  };
}

function streamUnmarked(): Decoder {
  let held: Uint8Array = new Uint8Array();
  return (next) => {
    const bytes = joinBytes(held, next ?? new Uint8Array());
    const end = next ? lastCharacterEnd(bytes) : bytes.length;
    held = Uint8Array.from(bytes.subarray(end));
    return decodeUnmarked(bytes.subarray(0, end));
  };
}

/** Leaves out a last UTF-8 character that the next bytes may go on with. Its first byte is 0xC0 or more. */
function lastCharacterEnd(bytes: Uint8Array): number {
  for (let place = bytes.length - 1; place >= Math.max(bytes.length - 3, 0); place--) {
    const byte = bytes[place] ?? 0;
    if (byte < 0x80) break;
    if (byte >= 0xc0) return place;
  }
  return bytes.length;
}
