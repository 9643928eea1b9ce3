import { InputError } from '../input-error.js';
import { megabyte, readBytes, type InputFile } from '../text/read-bytes.js';
import { readTextFile } from '../text/read-text.js';
import { sniffEncoding } from '../text/sniff-encoding.js';
import { importSettings } from './import-settings.js';
import type { Settings } from './settings.js';

/** Reads an exported file in UTF-8 or UTF-16. A guessed code page could change a server's name, so none is guessed. */
export async function readSettingsFile(file: InputFile): Promise<Settings> {
  const chunks: BlobPart[] = [];
  for await (const chunk of readBytes(file, 32 * megabyte)) chunks.push(chunk.slice());
  const blob = new Blob(chunks);
  const { text } = await readTextFile({ path: file.path, blob });
  refuseBadBytes(new Uint8Array(await blob.arrayBuffer()), file.path);
  return importSettings(text, file.path);
}

function refuseBadBytes(bytes: Uint8Array, file: string): void {
  const sniffed = sniffEncoding(bytes.subarray(0, 1024));
  const encoding = sniffed?.startsWith('utf-16') ? sniffed : 'utf-8';
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const [sound = ''] = new TextDecoder(encoding).decode(bytes).split('\uFFFD', 1);
    const line = sound.split(/\r\n?|\n/).length;
    throw new InputError(`not valid ${encoding.toUpperCase()} text; save the file as UTF-8`, { file, line });
  }
}
