import { decodeHeaderValue, type Header, headerValues, isHeaderName } from '../../http/headers.js';

// Node's parser refuses responses that curl and browsers read, even when it is told to be lenient. Its strictness
// guards connections that are shared, and each of ours carries one response.

export type Chunks = AsyncIterableIterator<Uint8Array>;

/** A response of either version of HTTP, whose body is still encoded. */
export interface RawResponse {
  status: number;
  headers: Header[];
  chunks: Chunks;
}

/** The server would answer in the other version of HTTP. */
export class OtherVersion extends Error {}

/** As much as Chromium takes. */
export const maxHeadBytes = 256 * 1024;
export const hungUp = 'socket hang up';
export const cutShort = 'aborted';

/** Reads a response from a connection's bytes, past any interim ones such as 103. */
export async function readHttp1(source: AsyncIterable<Buffer>): Promise<RawResponse> {
  const input = new ByteReader(source);
  checkStart(await input.peek());
  for (;;) {
    const status = await readStatus(input);
    const headers = await readHeaders(input);
    // After a 101, whatever follows is no longer HTTP.
    if (status >= 200 || status === 101) return { status, headers, chunks: readBody(input, status, headers) };
  }
}

function checkStart(start: Buffer | undefined): void {
  if (!start) throw new Error(hungUp);
  // A frame's length comes first, and no frame that opens a connection is near 64 KB.
  if (start[0] === 0) throw new OtherVersion('this port does not speak HTTP/1.1');
  if (start[0] === 0x15 && start[1] === 3) throw new Error('this port speaks TLS (use https://)');
}

async function readStatus(input: ByteReader): Promise<number> {
  let line = '';
  while (line === '') line = (await input.line()).trim();
  const status = /^HTTP\/\d(?:\.\d)?[ \t]+([1-9]\d\d)(?!\d)/i.exec(line)?.[1];
  if (status === undefined) throw new Error('the answer is not HTTP (check the port)');
  return Number(status);
}

async function readHeaders(input: ByteReader): Promise<Header[]> {
  const lines: string[] = [];
  // A script that redirects may hang up without the empty line.
  while (await input.peek()) {
    const line = await input.line();
    if (line === '') break;
    if (line.includes('\0')) throw new Error('a header holds a NUL byte, which browsers refuse');
    lines.push(/^[ \t]/.test(line) ? `${lines.pop() ?? ''} ${trimBlanks(line)}` : line);
  }
  return lines.flatMap((line) => {
    const colon = line.indexOf(':');
    const name = trimBlanks(line.slice(0, colon));
    return colon > 0 && isHeaderName(name) ? { name, value: decodeHeaderValue(trimBlanks(line.slice(colon + 1))) } : [];
  });
}

/** `trim` would also take the byte A0, in which a character of UTF-8 may end. */
function trimBlanks(text: string): string {
  return /[^ \t\r](?:[^]*[^ \t\r])?/.exec(text)?.[0] ?? '';
}

/** The members of a header's list, in lower case. */
export function wordsOf(headers: readonly Header[], name: string): string[] {
  return headerValues(headers, name).flatMap((value) => value.toLowerCase().match(/[^\s,]+/g) ?? []);
}

async function* readBody(input: ByteReader, status: number, headers: readonly Header[]): Chunks {
  if (status === 101) throw new Error('the server switched protocols (101), and so gave no page');
  if (status === 204 || status === 304) return;
  if (wordsOf(headers, 'transfer-encoding').includes('chunked')) {
    yield* readChunked(input);
    return;
  }
  const lengths = new Set(
    wordsOf(headers, 'content-length').flatMap((word) => /^\+?\d+/.exec(word)?.map(Number) ?? []),
  );
  if (lengths.size > 1) throw new Error('its Content-Length headers disagree, which browsers refuse');
  yield* input.bytes([...lengths][0] ?? Infinity);
}

async function* readChunked(input: ByteReader): Chunks {
  for (;;) {
    input.allowLines();
    const size = /^\s*([\da-f]{1,16})(?![\da-z])/i.exec(await input.line())?.[1];
    if (size === undefined) throw new Error('the body’s chunks are damaged');
    if (/^0+$/.test(size)) break;
    yield* input.bytes(parseInt(size, 16));
    if ((await input.line()).trim() !== '') throw new Error('the body’s chunks are damaged');
  }
  await readHeaders(input);
}

/** Bytes that are taken by the line or by the count. */
class ByteReader {
  readonly #source: AsyncIterator<Buffer, unknown>;
  #rest: Buffer = Buffer.alloc(0);
  #lineBytes = 0;

  constructor(source: AsyncIterable<Buffer>) {
    this.#source = source[Symbol.asyncIterator]();
  }

  /** What has arrived and is not taken yet. Gives nothing at the end. */
  async peek(): Promise<Buffer | undefined> {
    while (this.#rest.length === 0) {
      const next = await this.#source.next();
      if (next.done) return undefined;
      this.#rest = next.value;
    }
    return this.#rest;
  }

  /** Starts the limit on the bytes of lines anew. */
  allowLines(): void {
    this.#lineBytes = 0;
  }

  /** Without its LF, its CRLF or the CRCRLF that Windows makes of one, and with one character for each byte. */
  async line(): Promise<string> {
    let line = '';
    for (let isWhole = false; !isWhole;) {
      const rest = await this.peek();
      if (!rest) throw new Error(cutShort);
      const end = rest.indexOf('\n') + 1;
      const piece = this.#take(end || rest.length);
      this.#lineBytes += piece.length;
      if (this.#lineBytes > maxHeadBytes) throw new Error(`the headers are longer than ${maxHeadBytes / 1024} KB`);
      line += piece.toString('latin1');
      isWhole = end > 0;
    }
    return line.replace(/\r{0,2}\n$/, '');
  }

  /** `Infinity` takes all until the connection closes. */
  async *bytes(count: number): Chunks {
    for (let left = count; left > 0;) {
      const rest = await this.peek();
      if (!rest && count === Infinity) return;
      if (!rest) throw new Error(cutShort);
      const piece = this.#take(Math.min(left, rest.length));
      left -= piece.length;
      yield piece;
    }
  }

  #take(count: number): Buffer {
    const piece = this.#rest.subarray(0, count);
    this.#rest = this.#rest.subarray(count);
    return piece;
  }
}
