import { maxBodyBytes } from './bounds.js';
import type { Body } from './sample.js';

/** Reads a body up to the cap, and hangs up on the rest or when `signal` aborts. */
export async function readBody(stream: ReadableStream<Uint8Array> | null, signal: AbortSignal): Promise<Body> {
  const chunks = stream ? await readChunks(stream, signal) : [];
  const received = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  const bytes = new Uint8Array(Math.min(received, maxBodyBytes));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk.subarray(0, bytes.length - offset), offset);
    offset += chunk.length;
  }
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
  const hash = Array.from(digest.subarray(0, 6), (byte) => byte.toString(16).padStart(2, '0')).join('');
  return { hash, bytes: bytes.length, capped: received > maxBodyBytes, text: decode(bytes) };
}

async function readChunks(stream: ReadableStream<Uint8Array>, signal: AbortSignal): Promise<Uint8Array[]> {
  const reader = stream.getReader();
  const hangUp = (): void => void reader.cancel().catch(() => undefined);
  signal.addEventListener('abort', hangUp);
  const chunks: Uint8Array[] = [];
  for (let received = 0; received <= maxBodyBytes;) {
    const { done, value } = await reader.read();
    if (done) return chunks;
    chunks.push(value);
    received += value.length;
  }
  hangUp();
  return chunks;
}

/** Loses nothing, so that different bytes never read as the same text. */
function decode(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes, {
      stream: bytes.length === maxBodyBytes,
    });
  } catch {
    return new TextDecoder('latin1').decode(bytes);
  }
}
