import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import type { SetProgress } from '../../../src/capabilities/sets/compile-set.js';
import { InputError } from '../../../src/text/input-error.js';
import { printable } from '../../../src/text/printable.js';
import { type ImportedSet, saveImport } from '../../storage/change-sets.js';
import { readSet } from '../../storage/read-sets.js';
import { Button, problemText } from '../../ui/controls.js';
import { t } from '../../ui/t.js';
import { storedSets } from '../stored.js';
import type { ChosenFiles } from './drop-zone.js';
import type { WorkerOrder, WorkerReport } from './import-worker.js';

export type ImportJob = {
  /** The set whose files are being replaced. */
  replaced?: string;
  /** It keeps the files that it has. */
  isAdding?: boolean;
} & (
  | { state: 'reading'; progress?: SetProgress; cancel: () => void }
  | { state: 'saving' | 'cancelled' }
  | { state: 'done'; id: string }
  | { state: 'failed'; problem: string }
);

/** It is the page's rather than the view's, so that an import goes on while another view is shown. */
export const importJob = signal<ImportJob | undefined>(undefined, {
  unwatched() {
    if (!isRunning(this.peek())) this.value = undefined;
  },
});

export function isRunning(job: ImportJob | undefined): boolean {
  return job?.state === 'reading' || job?.state === 'saving';
}

export async function startImport(chosen: ChosenFiles, replaced?: string, isAdding = false): Promise<void> {
  if (isRunning(importJob.value)) return;
  const controller = new AbortController();
  const { signal } = controller;
  const cancel = (): void => controller.abort();
  const announce = (job: ImportJob): void => void (importJob.value = { ...job, replaced, isAdding });

  try {
    announce({ state: 'reading', cancel });
    const files = await chosen(signal);
    const kept = isAdding && replaced !== undefined ? await readSet(replaced) : undefined;
    const onto = kept?.format === 'aspnet' ? kept : undefined;
    const imported = await compileInWorker({ files, onto }, signal, (progress) => {
      announce({ state: 'reading', progress, cancel });
    });
    announce({ state: 'saving' });
    const id = await saveImport(imported, replaced);
    await storedSets.refresh();
    announce({ state: 'done', id });
  } catch (error) {
    announce(signal.aborted ? { state: 'cancelled' } : { state: 'failed', problem: problemText(error) });
  }
}

/** The worker stores nothing, so it can be ended at any moment. */
async function compileInWorker(
  order: WorkerOrder,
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
      worker.postMessage(order);
    });
  } finally {
    worker.terminate();
  }
}

export function ImportStatus({ job }: { job?: ImportJob }): JSX.Element {
  const reading = job?.state === 'reading' ? job : undefined;
  const path = reading?.progress?.path;
  return (
    <div class="import-status" data-state={job?.state}>
      {(reading ?? job?.state === 'saving') && (
        <div class="import-progress">
          <span class="muted">{reading ? t('importReading', printable(path ?? '')) : t('importSaving')}</span>
          <progress aria-label={t('importProgress')} value={reading ? (reading.progress?.fraction ?? 0) : 1} />
          <Button text={t('setCancel')} disabled={!reading} onClick={reading?.cancel} />
        </div>
      )}
      <div role="status">
        {job?.state === 'done' && (
          <p class="notice good">
            {t(job.replaced === undefined ? 'importDone' : job.isAdding ? 'importAdded' : 'importReplaced')}
          </p>
        )}
        {job?.state === 'cancelled' && <p class="notice">{t('importCancelled')}</p>}
      </div>
      {job?.state === 'failed' && (
        <p class="notice bad" role="alert">
          <code>{job.problem}</code>
          <br />
          {t('importFailed')}
        </p>
      )}
    </div>
  );
}
