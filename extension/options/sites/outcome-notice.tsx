import { type Signal, signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { messageOf } from '../../../src/text/input-error.js';
import { LinkButton } from '../../ui/controls.js';
import { t } from '../../ui/t.js';

/** What came of the user's last action. */
export interface SaveResult {
  text: string;
  failed?: boolean;
  undo?: () => Promise<void>;
}

export function failure(error: unknown): SaveResult {
  return { text: t('nothingChanged', messageOf(error)), failed: true };
}

/** An outcome that can be undone outlasts its view, so that the user can look at the result elsewhere first. */
export function lastingOutcome(): Signal<SaveResult | undefined> {
  return signal<SaveResult | undefined>(undefined, {
    unwatched() {
      if (!this.peek()?.undo) this.value = undefined;
    },
  });
}

export function OutcomeNotice({ outcome }: { outcome: Signal<SaveResult | undefined> }): JSX.Element | null {
  const notice = useRef<HTMLParagraphElement>(null);
  // The control that was pressed has often gone, and the focus with it.
  useLayoutEffect(() => notice.current?.focus(), [outcome.value]);
  if (!outcome.value) return null;
  const { text, failed, undo } = outcome.value;

  function takeBack(): void {
    undo?.().then(
      () => (outcome.value = { text: t('undone') }),
      (error: unknown) => (outcome.value = { ...failure(error), undo }),
    );
  }

  return (
    <p ref={notice} tabIndex={-1} role={failed ? 'alert' : 'status'} class={`notice outcome ${failed ? 'bad' : ''}`}>
      <span>{text}</span>
      {undo && <LinkButton text={t('undoChange')} onClick={takeBack} />}
    </p>
  );
}
