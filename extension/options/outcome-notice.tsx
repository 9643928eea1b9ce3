import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { messageOf } from '../../src/text/input-error.js';
import { LinkButton } from '../ui/controls.js';
import { t } from '../ui/t.js';

/** What came of an action. */
export interface SaveResult {
  text: string;
  failed?: boolean;
  undo?: () => Promise<void>;
}

/** The whole page has one notice, which is about the user's latest action, and stands at that action's `place`. */
export const latestOutcome = signal<SaveResult & { place: string }>();
/** Goes up with each action, for what else has to go when the next one starts. */
export const actionCount = signal(0);

export function startAction(): void {
  latestOutcome.value = undefined;
  actionCount.value++;
}

export function announce(place: string, result: SaveResult): void {
  startAction();
  latestOutcome.value = { ...result, place };
}

export function failure(error: unknown): SaveResult {
  return { text: t('nothingChanged', messageOf(error)), failed: true };
}

export function OutcomeNotice({ place }: { place: string }): JSX.Element | null {
  const notice = useRef<HTMLParagraphElement>(null);
  const outcome = latestOutcome.value?.place === place ? latestOutcome.value : undefined;
  // The control that was pressed has often gone, and the focus with it.
  useLayoutEffect(() => notice.current?.focus(), [outcome]);
  if (!outcome) return null;
  const { text, failed, undo } = outcome;

  function takeBack(): void {
    const action = actionCount.peek();
    undo?.().then(
      () => {
        // Undoing an import takes a moment, in which the user may have gone on to something else.
        if (actionCount.peek() === action) announce(place, { text: t('undone') });
      },
      (error: unknown) => announce(place, { ...failure(error), undo }),
    );
  }

  return (
    <p ref={notice} tabIndex={-1} role={failed ? 'alert' : 'status'} class={`notice outcome ${failed ? 'bad' : ''}`}>
      <span>{text}</span>
      {undo && <LinkButton text={t('undoChange')} onClick={takeBack} />}
    </p>
  );
}
