import { compileSet, type SetProgress } from '../../../src/capabilities/sets/compile-set.js';
import { type AspNetSet, keepSource } from '../../../src/capabilities/sets/stored-set.js';
import { messageOf } from '../../../src/text/input-error.js';
import type { InputFile } from '../../../src/text/read-bytes.js';
import type { ImportedSet } from '../../storage/change-sets.js';

export interface WorkerOrder {
  files: InputFile[];
  onto?: AspNetSet;
}

export type WorkerReport = { progress: SetProgress } | { imported: ImportedSet } | { problem: string };

/** Of the progress bar. The rest is for packing the source. */
const compilingShare = 0.8;

function report(message: WorkerReport): void {
  postMessage(message);
}

async function importFiles({ files, onto }: WorkerOrder): Promise<void> {
  const { compiled, summary, changes } = await compileSet(files, {
    onto,
    onProgress: ({ fraction, path }) => report({ progress: { fraction: fraction * compilingShare, path } }),
  });
  const path = summary.files[0]?.path ?? '';
  const source = await keepSource(compiled, files, (fraction) =>
    report({ progress: { fraction: compilingShare + fraction * (1 - compilingShare), path } }),
  );
  report({ imported: { compiled, summary, changes, source } });
}

addEventListener('message', ({ data }: MessageEvent<WorkerOrder>) => {
  importFiles(data).catch((error: unknown) => report({ problem: messageOf(error) }));
});
