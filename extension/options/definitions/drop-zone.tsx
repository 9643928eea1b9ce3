import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { mostFiles } from '../../../src/capabilities/sets/compile-set.js';
import type { InputFile } from '../../../src/text/read-bytes.js';
import { t } from '../../ui/t.js';
import { FilePicker } from '../parts.js';

interface DropZoneProps {
  prompt: string;
  disabled: boolean;
  onChosen: (files: ChosenFiles) => void;
}

export function DropZone({ prompt, disabled, onChosen }: DropZoneProps): JSX.Element {
  const [isOver, setOver] = useState(false);
  const takes = ({ dataTransfer }: DragEvent): boolean => !disabled && dataTransfer?.types.includes('Files') === true;

  function hover(event: DragEvent): void {
    if (!takes(event)) return;
    event.preventDefault();
    setOver(true);
  }

  function drop(event: DragEvent): void {
    event.preventDefault();
    setOver(false);
    if (event.dataTransfer && takes(event)) onChosen(droppedFiles(event.dataTransfer));
  }

  const picker = { disabled, multiple: true, onPick: (files: File[]) => onChosen(pickedFiles(files)) };
  return (
    <div
      class={isOver ? 'drop-zone over' : 'drop-zone'}
      onDragEnter={hover}
      onDragOver={hover}
      onDragLeave={() => setOver(false)}
      onDrop={drop}
    >
      <p>{prompt}</p>
      <div class="controls">
        <FilePicker {...picker} text={t('importChooseFiles')} />
        <FilePicker {...picker} text={t('importChooseFolder')} webkitdirectory />
      </div>
    </div>
  );
}

/** Listing a dropped folder takes time, so it is part of the import. */
export type ChosenFiles = (signal: AbortSignal) => Promise<InputFile[]>;

function pickedFiles(list: Iterable<File>): ChosenFiles {
  const files = Array.from(list, (blob) => ({ path: blob.webkitRelativePath || blob.name, blob }));
  return () => Promise.resolve(files);
}

/** Call it during the drop event, after which the browser empties `transfer`. */
function droppedFiles(transfer: DataTransfer): ChosenFiles {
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
