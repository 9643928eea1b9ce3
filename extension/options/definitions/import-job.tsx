import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import type { SetProgress } from '../../../src/capabilities/sets/compile-set.js';
import type { FileChanges } from '../../../src/capabilities/sets/add-files.js';
import { InputError } from '../../../src/text/input-error.js';
import { printable } from '../../../src/text/printable.js';
import { listedBriefly } from '../../../src/text/words.js';
import { type ImportedSet, saveAddedFiles, saveImport } from '../../storage/change-sets.js';
import { readSet } from '../../storage/read-sets.js';
import { Button, problemText } from '../../ui/controls.js';
import { type MessageKey, t } from '../../ui/t.js';
import { actionCount, announce, startAction } from '../outcome-notice.js';
import { storedSets } from '../stored.js';
import type { ChosenFiles } from './drop-zone.js';
import type { WorkerOrder, WorkerReport } from './import-worker.js';

export type ImportJob = {
  /** The set whose files are being replaced. */
  replaced?: string;
} & (
  | { state: 'reading'; progress?: SetProgress; cancel: () => void }
  | { state: 'saving' | 'cancelled' }
  | { state: 'done'; id: string }
  | { state: 'failed'; problem: string }
);

export const importJob = signal<ImportJob>();

// A finished import's notice goes with the next action.
actionCount.subscribe(() => {
  if (!isRunning(importJob.peek())) importJob.value = undefined;
});

export function isRunning(job: ImportJob | undefined): boolean {
  return job?.state === 'reading' || job?.state === 'saving';
}

export async function startImport(chosen: ChosenFiles, replaced?: string, isAdding = false): Promise<void> {
  if (isRunning(importJob.value)) return;
  const controller = new AbortController();
  const { signal } = controller;
  const cancel = (): void => controller.abort();
  const show = (job: ImportJob): void => void (importJob.value = { ...job, replaced });
  startAction();

  try {
    show({ state: 'reading', cancel });
    const files = await chosen(signal);
    const kept = isAdding && replaced !== undefined ? await readSet(replaced) : undefined;
    const onto = kept?.format === 'aspnet' ? kept : undefined;
    const imported = await compileInWorker({ files, onto }, signal, (progress) => {
      show({ state: 'reading', progress, cancel });
    });
    show({ state: 'saving' });
    if (onto && replaced !== undefined && imported.changes) {
      const undo = await saveAddedFiles(imported, replaced, onto);
      await storedSets.refresh();
      importJob.value = undefined;
      announce(replaced, { text: describeChanges(imported.changes), undo: () => undo().finally(storedSets.refresh) });
      return;
    }
    const id = await saveImport(imported, replaced);
    await storedSets.refresh();
    show({ state: 'done', id });
  } catch (error) {
    show(signal.aborted ? { state: 'cancelled' } : { state: 'failed', problem: problemText(error) });
  }
}

function describeChanges({ added, replaced }: FileChanges): string {
  const sentence = (key: MessageKey, paths: string[]): string[] =>
    paths.length > 0 ? [t(key, printable(listedBriefly(paths)))] : [];
  return [...sentence('importFilesReplaced', replaced), ...sentence('importFilesAdded', added)].join(' ');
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
          <p class="notice good">{t(job.replaced === undefined ? 'importDone' : 'importReplaced')}</p>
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
