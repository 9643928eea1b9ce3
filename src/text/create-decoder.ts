// In a browser this is the browser's own decoder. Node 20's reads Windows-1252 as Latin-1, and so loses € and quotes.
import { TextDecoder } from '@exodus/bytes/encoding-browser.js';
import { joinBytes } from './bytes.js';
import { orUndefined } from './input-error.js';

/** Decodes the next bytes of a text. Without bytes, it ends the text. */
export type Decoder = (bytes?: Uint8Array) => string;

/** Drops a byte-order mark, and makes every line end `\n`. Throws a `RangeError` for an unknown encoding. */
export function createDecoder(encoding = 'utf-8'): Decoder {
  const decode = encoding === 'utf-8' ? streamMixed() : streamEncoding(encoding);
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

function streamEncoding(encoding: string): Decoder {
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
}

/**
 * Reads each line, comment and quoted value as UTF-8 or, where it is not, as Windows-1252. These files have no one
 * encoding for a detector to find: a log holds whatever each client sent, and PHP reads a UTF-8 browscap.ini rightly
 * although an old editor has left a Windows-1252 byte in a comment.
 */
export function decodeMixed(bytes: Uint8Array): string {
  // In Windows-1252 each byte is one character, so places in the text are places in the bytes.
  return (
    asUtf8(bytes) ??
    new TextDecoder('windows-1252')
      .decode(bytes)
      .replace(/[^\r\n;"<>]+/g, (part, start: number) =>
        /[\x80-\uffff]/.test(part) ? (asUtf8(bytes.subarray(start, start + part.length)) ?? part) : part,
      )
  );
}

function asUtf8(bytes: Uint8Array): string | undefined {
  return orUndefined(() => new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes));
}

function streamMixed(): Decoder {
  let held: Uint8Array = new Uint8Array();
  return (next) => {
    const bytes = joinBytes(held, next ?? new Uint8Array());
    // The next chunk may go on with the last character, whose first byte is 0xC0 or more.
    const tail = bytes.subarray(next ? -3 : bytes.length);
    const first = tail.findLastIndex((byte) => byte < 0x80 || byte >= 0xc0);
    held = (tail[first] ?? 0) >= 0xc0 ? Uint8Array.from(tail.subarray(first)) : new Uint8Array();
    return decodeMixed(bytes.subarray(0, bytes.length - held.length));
  };
}
