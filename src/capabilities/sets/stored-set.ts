import { type InputFile, readBytes } from '../../text/read-bytes.js';
import { isGzip } from '../../text/archives.js';
import type { CompiledBrowscap } from '../browscap/compiled-browscap.js';
import { limits } from '../browscap/limits.js';
import { cleanPath } from '../file-names.js';
import type { TextFile } from '../provider.js';

export const setVersion = 1;

/** Definitions as they are stored. It survives `structuredClone`. */
export type CompiledSet = BrowscapSet | AspNetSet;

interface BrowscapSet {
  version: typeof setVersion;
  format: 'browscap';
  browscap: CompiledBrowscap;
}

export interface AspNetSet {
  version: typeof setVersion;
  format: 'aspnet';
  machine: TextFile[];
  machineRoot?: string;
  app: TextFile[];
  appRoot?: string;
  /** Outermost first, each cut down to its `<browserCaps>`. */
  configs: TextFile[];
  included: TextFile[];
}

export function textsOf({ machine, app, configs, included }: AspNetSet): TextFile[] {
  return [...machine, ...app, ...configs, ...included];
}

export const sourceVersion = 1;

/** A browscap.ini as it was imported, which any later compiled form can be made from. */
export interface KeptSource {
  version: typeof sourceVersion;
  path: string;
  gzip: ArrayBuffer;
}

/** An ASP.NET set needs none, since it is stored as its files' text. */
export async function keepSource(
  set: CompiledSet,
  dropped: readonly InputFile[],
  onProgress?: (fraction: number) => void,
): Promise<KeptSource | undefined> {
  if (set.format !== 'browscap') return undefined;
  const { path } = set.browscap;
  const file = dropped.find((candidate) => cleanPath(candidate.path) === path);
  return file && { version: sourceVersion, path, gzip: await gzipOf(file, onProgress) };
}

async function gzipOf(file: InputFile, onProgress?: (fraction: number) => void): Promise<ArrayBuffer> {
  if (isGzip(new Uint8Array(await file.blob.slice(0, 2).arrayBuffer()))) return file.blob.arrayBuffer();

  const { readable, writable } = new CompressionStream('gzip');
  const packed = new Response(readable).arrayBuffer();
  const writer = writable.getWriter();
  for await (const bytes of readBytes(file, limits.fileBytes, { onProgress })) await writer.write(bytes.slice());
  await writer.close();
  return packed;
}
