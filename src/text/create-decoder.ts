/** Decodes the next bytes of a text. Without bytes, it ends the text. */
export type Decoder = (bytes?: Uint8Array) => string;

/** Windows-1252 from 0x80 to 0x9F, where Node 20 gives Latin-1's control characters. */
const windowsExtras = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Drops a byte-order mark, and makes every line end `\n`. Throws a `RangeError` for an unknown encoding. */
export function createDecoder(encoding: string, { fatal = false } = {}): Decoder {
  const decoder = new TextDecoder(encoding, { fatal, ignoreBOM: true });
  let atStart = true;
  let afterReturn = false;
  return (bytes) => {
    // Node decodes far quicker when not streaming, and UTF-8 that ends in ASCII has no character left open.
    const complete = bytes === undefined || (encoding === 'utf-8' && (bytes.at(-1) ?? 0x80) < 0x80);
    let text = decoder.decode(bytes, { stream: !complete });
    if (text === '') return text;
    if (atStart && text.startsWith('\uFEFF')) text = text.slice(1);
    atStart = false;
    if (decoder.encoding === 'windows-1252') {
      text = text.replace(/[\x80-\x9f]/g, (control) => windowsExtras.charAt(control.charCodeAt(0) - 0x80));
    }
    if (afterReturn && text.startsWith('\n')) text = text.slice(1);
    afterReturn = text.endsWith('\r');
    return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  };
}
