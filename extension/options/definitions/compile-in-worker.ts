import type { SetProgress } from '../../../src/capabilities/sets/types.js';
import { InputError } from '../../../src/input-error.js';
import type { InputFile } from '../../../src/text/read-bytes.js';
import type { ImportedSet } from '../../storage/change-sets.js';
import { t } from '../../ui/t.js';
import type { WorkerReport } from './import-worker.js';

/** The worker stores nothing, so it can be ended at any moment. */
export async function compileInWorker(
  files: InputFile[],
  signal: AbortSignal,
  onProgress: (progress: SetProgress) => void,
): Promise<ImportedSet> {
  signal.throwIfAborted();
  // vite.config.ts builds import-worker.ts to this address.
  const worker = new Worker('/assets/import-worker.js', { type: 'module' });
  try {
    return await new Promise((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason as Error));
      worker.onerror = worker.onmessageerror = () => reject(new Error(t('importStopped')));
      worker.onmessage = ({ data }: MessageEvent<WorkerReport>) => {
        if ('progress' in data) onProgress(data.progress);
        else if ('imported' in data) resolve(data.imported);
        else reject(new InputError(data.problem));
      };
      worker.postMessage(files);
    });
  } finally {
    worker.terminate();
  }
}
