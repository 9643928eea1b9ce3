import { useEffect, useState } from 'preact/hooks';
import type { SetProgress } from '../../../src/capabilities/sets/types.js';
import { saveImport } from '../../storage/change-sets.js';
import type { ChosenFiles } from './chosen-files.js';
import { compileInWorker } from './compile-in-worker.js';
import { problemText } from './use-loaded.js';

export type ImportJob = {
  /** The set whose files are being replaced. */
  replaced?: string;
} & (
  | { state: 'reading'; progress?: SetProgress; cancel: () => void }
  | { state: 'saving' | 'cancelled' }
  | { state: 'done'; id: string }
  | { state: 'failed'; problem: string }
);

/** It is the page's rather than the view's, so that an import goes on while another view is shown. */
let current: ImportJob | undefined;
const listeners = new Set<(job: ImportJob | undefined) => void>();

export function useImportJob(): ImportJob | undefined {
  const [job, setJob] = useState(current);
  useEffect(() => {
    setJob(current);
    listeners.add(setJob);
    return () => {
      listeners.delete(setJob);
      if (!isRunning(current)) current = undefined;
    };
  }, []);
  return job;
}

export function isRunning(job: ImportJob | undefined): boolean {
  return job?.state === 'reading' || job?.state === 'saving';
}

export async function startImport(chosen: ChosenFiles, replaced?: string): Promise<void> {
  if (isRunning(current)) return;
  const controller = new AbortController();
  const { signal } = controller;
  const cancel = (): void => controller.abort();
  function announce(job: ImportJob): void {
    current = { ...job, replaced };
    for (const listener of listeners) listener(current);
  }

  try {
    announce({ state: 'reading', cancel });
    const files = await chosen(signal);
    const imported = await compileInWorker(files, signal, (progress) => {
      announce({ state: 'reading', progress, cancel });
    });
    announce({ state: 'saving' });
    announce({ state: 'done', id: await saveImport(imported, replaced) });
  } catch (error) {
    announce(signal.aborted ? { state: 'cancelled' } : { state: 'failed', problem: problemText(error) });
  }
}
