import { mostFiles } from '../../../src/capabilities/sets/compile-set.js';
import type { InputFile } from '../../../src/text/read-bytes.js';

/** Listing a dropped folder takes time, so it is part of the import. */
export type ChosenFiles = (signal: AbortSignal) => Promise<InputFile[]>;

export function pickedFiles(list: Iterable<File>): ChosenFiles {
  const files = Array.from(list, (blob) => ({ path: blob.webkitRelativePath || blob.name, blob }));
  return () => Promise.resolve(files);
}

/** Call it during the drop event, after which the browser empties `transfer`. */
export function droppedFiles(transfer: DataTransfer): ChosenFiles {
  const entries = [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some(({ isDirectory }) => isDirectory)) return pickedFiles(transfer.files);

  return async (signal) => {
    const files: InputFile[] = [];
    for await (const entry of filesIn(entries)) {
      signal.throwIfAborted();
      const blob = await new Promise<File>((resolve, reject) => entry.file(resolve, reject));
      // One past the limit is enough to be refused.
      if (files.push({ path: entry.fullPath, blob }) > mostFiles) break;
    }
    return files;
  };
}

async function* filesIn(entries: FileSystemEntry[]): AsyncGenerator<FileSystemFileEntry> {
  for (const entry of entries) {
    if (entry.isFile) {
      yield entry as FileSystemFileEntry;
      continue;
    }
    const reader = (entry as FileSystemDirectoryEntry).createReader();
    const nextBatch = (): Promise<FileSystemEntry[]> =>
      new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch()) yield* filesIn(batch);
  }
}
