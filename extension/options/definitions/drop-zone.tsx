import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { t } from '../../ui/t.js';
import { droppedFiles, pickedFiles, type ChosenFiles } from './chosen-files.js';

interface Props {
  disabled: boolean;
  onChosen: (files: ChosenFiles) => void;
}

export function DropZone({ prompt, disabled, onChosen }: Props & { prompt: string }): JSX.Element {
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
        <Picker disabled={disabled} onChosen={onChosen} />
        <Picker disabled={disabled} onChosen={onChosen} ofFolder />
      </div>
    </div>
  );
}

function Picker({ disabled, onChosen, ofFolder }: Props & { ofFolder?: boolean }): JSX.Element {
  const input = useRef<HTMLInputElement>(null);

  function pick({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    if (currentTarget.files?.length) onChosen(pickedFiles(currentTarget.files));
    // Or the same file, once mended, would not count as a change.
    currentTarget.value = '';
  }

  return (
    <>
      <button type="button" disabled={disabled} onClick={() => input.current?.click()}>
        {t(ofFolder ? 'importChooseFolder' : 'importChooseFiles')}
      </button>
      <input ref={input} type="file" hidden multiple {...(ofFolder && { webkitdirectory: true })} onChange={pick} />
    </>
  );
}
