import { isGzip } from './archives.js';
import { joinBytes } from './bytes.js';
import { InputError } from './input-error.js';

/** A file that the user picked, dropped or named. */
export interface InputFile {
  /** As the user knows it, with forward slashes. */
  path: string;
  blob: Blob;
}

/** A file that has a quicker way to a part of its bytes than its `blob`. */
export interface DirectFile extends InputFile {
  /** Fills as much of `buffer` as it can, and says how much that was. */
  read?: (start: number, buffer: Uint8Array) => number;
}

export interface ReadOptions {
  /** Stops the reading, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** From 0 to 1. */
  onProgress?: (fraction: number) => void;
}

export const megabyte = 2 ** 20;

const sliceSize = megabyte;
/** The text of a larger chunk is too big for the engine's quick allocator. */
const chunkSize = 32 * 1024;
/** Small, since gzip can grow a slice a thousandfold before the limit is next checked. */
const gzipSliceSize = 16 * 1024;

/** A file's bytes, unpacked if they are gzip, and refused once there are more than `limit`. Each chunk lasts until the next. */
export async function* readBytes(
  file: InputFile,
  limit: number,
  options: ReadOptions = {},
): AsyncGenerator<Uint8Array> {
  const gzip = isGzip(await readSlice(file, 0, 2));
  const tooLarge = (): InputError =>
    new InputError(`is larger than the limit of ${limit / megabyte} MB${gzip ? ' once unpacked' : ''}`, {
      file: file.path,
    });
  if (!gzip && file.blob.size > limit) throw tooLarge();

  let total = 0;
  for await (const bytes of gzip ? gunzip(file, options) : slices(file, sliceSize, options)) {
    options.signal?.throwIfAborted();
    total += bytes.length;
    if (total > limit) throw tooLarge();
    for (let start = 0; start < bytes.length; start += chunkSize) yield bytes.subarray(start, start + chunkSize);
  }
}

/** A file's first bytes, unpacked if they are gzip. */
export async function readHead(file: InputFile, size: number): Promise<Uint8Array> {
  const start = await readSlice(file, 0, size);
  if (!isGzip(start)) return start;
  let head: Uint8Array = new Uint8Array();
  for await (const bytes of gunzip(file, {})) {
    head = joinBytes(head, bytes.subarray(0, size - head.length));
    if (head.length === size) break;
  }
  return head;
}

async function readSlice(
  { path, blob, read }: DirectFile,
  start: number,
  size: number,
  reused?: Uint8Array<ArrayBuffer>,
): Promise<Uint8Array<ArrayBuffer>> {
  try {
    if (read && reused) return reused.subarray(0, read(start, reused));
    return new Uint8Array(await blob.slice(start, start + size).arrayBuffer());
  } catch {
    throw new InputError('cannot be read: it may have been moved or changed since it was chosen', { file: path });
  }
}

async function* slices(file: InputFile, size: number, options: ReadOptions): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const buffer = new Uint8Array(size);
  for (let start = 0; start < file.blob.size; start += size) {
    yield await readSlice(file, start, size, buffer);
    options.onProgress?.(Math.min((start + size) / file.blob.size, 1));
  }
}

async function* gunzip(file: InputFile, options: ReadOptions): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new DecompressionStream('gzip');
  const writer = writable.getWriter();
  let sent = 0;
  // Each write is waited for, since through a pipe Node takes in the whole file ahead of the reader.
  const send = async (): Promise<void> => {
    for await (const bytes of slices(file, gzipSliceSize, {})) {
      sent += bytes.length;
      await writer.write(bytes.slice());
    }
    await writer.close();
  };
  send().catch((error: unknown) => writer.abort(error).catch(() => undefined));
  // Chrome 120 cannot iterate over a stream.
  // Shown by unit/quirks.test.ts: "the oldest Chrome that is supported cannot iterate over a stream".
  const reader = readable.getReader();
  const damaged = (error: unknown): never => {
    throw error instanceof InputError
      ? error
      : new InputError('its gzip data is damaged or cut short', { file: file.path });
  };
  try {
    for (;;) {
      const next = await reader.read().catch(damaged);
      if (next.done) return;
      yield next.value;
      options.onProgress?.(sent / file.blob.size);
    }
  } finally {
    // Cancelling a stream that has failed repeats its error.
    await reader.cancel().catch(() => undefined);
  }
}
